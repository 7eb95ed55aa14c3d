/* SPDX-License-Identifier: MIT */
/* Screens text for what libconfig would silently drop or misread, or reject without a reason. */
#pragma once

#include "base/error.h"

/**
 * Refuses the traps, and rewrites in place what is harmless, so that every libconfig version
 * reads the same. Line numbers are kept. On failure `line` is where the trouble starts.
 */
bool conf_screen(char *text, int *line, struct error *err);
