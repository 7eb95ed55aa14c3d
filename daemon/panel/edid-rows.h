/* SPDX-License-Identifier: MIT */
/*
 * Finds the rows of an EDID table among the words of a datasheet.
 *
 * Pasted text keeps neither columns nor lines reliably, and descriptions, page headings and values
 * all hold numbers that could be addresses. So no word is judged alone: the rows are the chain of
 * rising addresses whose value cells, taken together, look best.
 */
#pragma once

#include "panel/edid-cells.h"
#include "panel/edid.h"

struct table_layout {
	struct columns columns;
	int address_radix;
	int origin;	      /* the number of the row for address 0 */
	bool values_end_line; /* or else they follow the address */
};

/** Which rows to look for, and where. */
struct row_search {
	const struct word *from; /* the first row's address is among the `reach` words from here */
	size_t reach;
	const struct word *end;
	long first;   /* the first address, as printed but for the origin */
	size_t count; /* at most a block's */
};

/**
 * Fills `search->count` rows; one that is missing gets no merit. Returns the merit of them all, and
 * moves `after` past the last if that is further.
 */
int table_find_rows(const struct table_layout *layout, const struct row_search *search,
		    struct cells *rows, const struct word **after);
