/* SPDX-License-Identifier: MIT */
/* The service's log: the journal where standard error leads there, or else standard error. */
#pragma once

#include <syslog.h>

#include "base/json.h"

/** Logs a sentence at a syslog priority. */
void log_say(int priority, const char *format, ...) PRINTF_LIKE(2);

/** Like log_say(); in the journal, each string of `fields` becomes a field. Takes `fields` over. */
void log_with(int priority, json_t *fields, const char *format, ...) PRINTF_LIKE(3);
