/* SPDX-License-Identifier: MIT */
/* Where two EDIDs differ, by field. */
#pragma once

#include "panel/edid.h"

/** Fields in which a panel may differ from its golden EDID. */
enum edid_variable {
	EDID_VARY_WEEK = 1 << 0,
	EDID_VARY_YEAR = 1 << 1,
	EDID_VARY_SERIAL = 1 << 2,
};

#define EDID_DIFF_MAX 96

struct edid_difference {
	char field[48];
	size_t first; /* the differing bytes of the field lie from `first` to `last` */
	size_t last;
};

struct edid_diff {
	size_t count;
	struct edid_difference items[EDID_DIFF_MAX];
};

/**
 * Whether `found` is valid, and equal to `golden` but for the fields in `may_vary` and the
 * checksum that follows from them.
 */
bool edid_matches(const struct edid *found, const struct edid *golden, unsigned int may_vary);

/** Lists the fields that differ. A checksum counts only where nothing else does. */
void edid_diff(const struct edid *found, const struct edid *golden, unsigned int may_vary,
	       struct edid_diff *diff);

/** Appends the differences to `message` as a phrase. */
void edid_diff_describe(const struct edid_diff *diff, char *message, size_t size);
