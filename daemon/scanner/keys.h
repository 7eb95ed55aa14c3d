/* SPDX-License-Identifier: MIT */
/* Turns a scanner's key presses into characters. It touches no device. */
#pragma once

#include "scanner/layout.h"

#define KEYS_ASCII_MAX 0x7f

/* What keys_take() returns in place of a character. */
#define KEYS_NOTHING 0
#define KEYS_UNKNOWN (-1)

/** Start with zeros and `layout`. */
struct keys {
	const struct layout *layout;
	bool down[LAYOUT_KEYS];
	int32_t accent;	    /* of a dead key that waits for its space */
	int32_t alt_number; /* typed on the keypad while Alt is down */
};

/**
 * Takes a key going down or up, and returns the Unicode character that this types. Enter gives a
 * carriage return. The lock keys do nothing: Caps Lock is always off and Num Lock always on.
 */
int32_t keys_take(struct keys *keys, unsigned int code, bool down);
