/* SPDX-License-Identifier: MIT */
/* What ArgyllCMS's spotread prints. No I/O. */
#pragma once

#include <stdbool.h>

#include "paneltest-plugin.h"

/** Finds the result line of `spotread -x`. */
bool spotread_result(const char *output, struct paneltest_light *light);

/** Whether it waits for a person, as it does to be calibrated on a tile or under a cap. */
bool spotread_wants_help(const char *output);

/** Copies the line that best says why there is no result. */
void spotread_complaint(const char *output, char *line, size_t size);
