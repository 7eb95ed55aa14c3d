/* SPDX-License-Identifier: MIT */
/* A keyboard layout as a plain table, so that libxkbcommon's keymap need not stay in memory. */
#pragma once

#include <stdint.h>

#include "base/error.h"

/** Every key that types has a kernel code below this. */
#define LAYOUT_KEYS 128

enum layout_level {
	LAYOUT_SHIFT = 1,
	LAYOUT_ALTGR = 2,
	LAYOUT_LEVELS = 4,
};

struct layout {
	uint32_t symbols[LAYOUT_KEYS][LAYOUT_LEVELS]; /* keysyms, with Num Lock on */
};

/** Fills in the table for an XKB layout. `variant` may be "". */
bool layout_load(struct layout *layout, const char *name, const char *variant, struct error *err);
