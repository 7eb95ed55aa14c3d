/* SPDX-License-Identifier: MIT */
/*
 * One file of the plain log. Its last line tells how far it has got, so a record that is offered
 * again after a crash is not written twice, and a line that the crash tore is replaced.
 */
#pragma once

#include "store/store.h"

/** Appends a record's line of JSON. Gives the file's `size` afterwards. */
bool log_file_add_json(struct store *store, const char *path, int64_t seq, const char *line,
		       int64_t *size, struct error *err);

/** Appends a record's row. For a measurement that is new to the file, it adds a column. */
bool log_file_add_csv(struct store *store, const char *path, int64_t seq, const json_t *record,
		      struct error *err);
