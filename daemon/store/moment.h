/* SPDX-License-Identifier: MIT */
/* Calendar times as people write them, in milliseconds since 1970. */
#pragma once

#include <stdint.h>

#include "base/error.h"
#include "base/json.h"

/**
 * Reads "2026-01-31", "2026-01-31 08:00", RFC 3339, "today", "yesterday", or an age such as "30m",
 * "12h", "7d" or "2w" before `now_ms`. A time without a zone is local.
 */
bool moment_parse(const char *text, int64_t now_ms, int64_t *moment_ms, struct error *err);

/** When a record's test started. */
int64_t moment_of_record(const json_t *record);

/** Writes a time in the local zone, by a format of strftime(). */
void moment_format_local(int64_t moment_ms, const char *format, char *text, size_t size);

/** Returns a time as RFC 3339 in UTC. */
json_t *moment_to_json(int64_t moment_ms);
