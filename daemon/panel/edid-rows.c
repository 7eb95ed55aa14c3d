/* SPDX-License-Identifier: MIT */
#include "panel/edid-rows.h"

#include <string.h>

/* The most words from one address to the next, which a page break has to fit into. */
#define ROW_WORDS_MAX 400
#define TABLE_WORDS_MAX 12000

enum merit {
	MERIT_LEAST = 5, /* more than a lone digit in a description has */
	MERIT_IN_PLACE = 3,
	MERIT_STARTS_LINE = 3,
	MERIT_STARTS_CELL = 1,
	MERIT_GAP = -6,
};

/* A word, as the possible address of a row and as the possible end of value cells. */
struct node {
	long row;			/* which it would be the address of, or -1 */
	struct cells last[COLUMNS_MAX]; /* the 1, 2 or 3 words up to this one */
	bool reached;
	int merit;	       /* of the best chain that leads here */
	struct node *previous; /* in that chain */
	const struct cells *previous_cells;
};

struct chains {
	const struct table_layout *layout;
	const struct word *words;
	struct node *nodes;
	size_t count;
	struct node end; /* where the best chain of all leads */
};

static int address_merit(const struct word *word)
{
	return word->starts_line ? MERIT_STARTS_LINE : word->starts_cell ? MERIT_STARTS_CELL : 0;
}

static void offer(struct node *to, struct node *from, const struct cells *cells, int merit)
{
	if (to->reached && merit <= to->merit)
		return;
	to->reached = true;
	to->merit = merit;
	to->previous = from;
	to->previous_cells = cells;
}

/* Tries each later address as the next, with the best cells between the two as this row's. */
static void extend(struct chains *chains, size_t at)
{
	struct node *from = &chains->nodes[at];
	const struct cells *best = NULL;
	int best_merit = MERIT_LEAST - 1;
	int lines = 0; /* since the address */

	for (size_t i = at + 1; i < chains->count && i <= at + ROW_WORDS_MAX; i++) {
		struct node *node = &chains->nodes[i];

		if (best && node->row > from->row)
			offer(node, from, best,
			      from->merit + best_merit + address_merit(&chains->words[i]) +
				      (node->row > from->row + 1 ? MERIT_GAP : 0));
		lines += chains->words[i].starts_line;
		/* A row's own line has the first say, lest it take the cells of a row without
		 * address. */
		if (best && lines > 0 && !chains->layout->columns.stacked &&
		    cells_line(best) == chains->words[at].line &&
		    best_merit >= MERIT_LEAST * chains->layout->columns.count + MERIT_IN_PLACE)
			continue;
		for (size_t count = 1; count <= COLUMNS_MAX && count <= i - at; count++) {
			const struct cells *cells = &node->last[count - 1];
			bool in_place = chains->layout->values_end_line
						? chains->words[i + 1].starts_line
						: i - count == at;
			int merit = cells->merit + (in_place ? MERIT_IN_PLACE : 0) - (lines > 0);

			if (cells->merit > 0 && merit > best_merit) {
				best = cells;
				best_merit = merit;
			}
		}
		/* The last row has no next address to end it. */
		if (best && lines <= (chains->layout->columns.stacked ? 2 * COLUMNS_MAX : 0))
			offer(&chains->end, from, best, from->merit + best_merit);
	}
}

static void init_node(struct chains *chains, const struct row_search *search, size_t at)
{
	const struct table_layout *layout = chains->layout;
	const struct word *word = &chains->words[at];
	struct node *node = &chains->nodes[at];
	long number =
		layout->address_radix == 16 ? word_as_scanned_hex(word) : word_number(word, 10);

	node->row = number - layout->origin - search->first;
	if (number < 0 || node->row < 0 || node->row >= (long)search->count ||
	    word_digits(word, layout->address_radix).length > 4)
		node->row = -1;
	for (int count = 1; count <= layout->columns.count && (size_t)count <= at; count++)
		node->last[count - 1] = cells_read(&layout->columns, word + 1 - count, count);
	if (at < search->reach && node->row >= 0 && node->row < 4)
		offer(node, NULL, NULL, address_merit(word) + (node->row > 0 ? MERIT_GAP : 0));
}

int table_find_rows(const struct table_layout *layout, const struct row_search *search,
		    struct cells *rows, const struct word **after)
{
	size_t count = (size_t)(search->end - search->from);
	struct chains chains = {
		layout, search->from, NULL, count < TABLE_WORDS_MAX ? count : TABLE_WORDS_MAX, { 0 }
	};
	AUTO(free) struct node *nodes = xcalloc(chains.count + 1, sizeof(*nodes));

	chains.nodes = nodes;
	for (size_t i = 0; i < chains.count; i++)
		init_node(&chains, search, i);
	for (size_t i = 0; i < chains.count; i++)
		if (nodes[i].reached)
			extend(&chains, i);
	memset(rows, 0, search->count * sizeof(*rows));
	for (const struct node *node = &chains.end; node->previous; node = node->previous)
		rows[node->previous->row] = *node->previous_cells;
	if (chains.end.previous && search->from + (chains.end.previous - nodes) >= *after)
		*after = search->from + (chains.end.previous - nodes) + 1;
	return chains.end.merit;
}
