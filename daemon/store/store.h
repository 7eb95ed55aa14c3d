/* SPDX-License-Identifier: MIT */
/* The results database. A store may be shared between threads. */
#pragma once

#include "base/error.h"
#include "base/json.h"

struct store;

/** Opens results.db in a state directory. Only a `writer` creates it. */
struct store *store_open(const char *state_dir, bool writer, struct error *err);

void store_close(struct store *store);
DEFINE_AUTO(struct store, store_close)

/**
 * Puts a test on disk before it starts, as the record that holds if it never ends. Sets the
 * record's `attempt`.
 */
bool store_begin(struct store *store, json_t *record, struct error *err);

/** Replaces the begun record of the same id with the finished one, and returns once it is on disk.
 */
bool store_finish(struct store *store, const json_t *record, struct error *err);

/** Lets the unfinished tests of a fixture stand as aborted. The caller holds that fixture. */
bool store_recover(struct store *store, const char *fixture, struct error *err);

/** Calls `visit` with each finished record, oldest first. */
bool store_each(struct store *store, void (*visit)(void *context, const json_t *record),
		void *context, struct error *err);
