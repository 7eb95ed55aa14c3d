/* SPDX-License-Identifier: MIT */
/* Records as a stream of lines, oldest first, in constant memory. */
#pragma once

#include "store/filter.h"

enum export_format {
	EXPORT_CSV, /* a header, then a row for each record with a column for each measurement */
	EXPORT_JSONL,
};

struct exporter;

/** Starts on the records that match now. The filter is copied; the store has to stay open. */
struct exporter *exporter_new(struct store *store, const struct filter *filter,
			      enum export_format format, struct error *err);

void exporter_free(struct exporter *exporter);
DEFINE_AUTO(struct exporter, exporter_free)

/** Gives the next line with its newline, which lasts until the next call, or NULL at the end. */
bool exporter_next(struct exporter *exporter, const char **line, struct error *err);
