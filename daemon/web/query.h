/* SPDX-License-Identifier: MIT */
/*
 * Replies that take the disk or a long time. Each is written by a thread of low priority into a
 * pipe, so that it holds up neither the loop nor a test, and is never all in memory.
 */
#pragma once

#include <stdio.h>

#include "web/server.h"

struct queries;

struct query_kind {
	const char *type;
	const char *file_name; /* of a download, or NULL */
	/* Runs in the thread. The error's errnum is EINVAL or ENOENT where the request is at fault.
	 */
	bool (*write)(const json_t *arguments, FILE *out, struct error *err);
};

struct queries *queries_new(sd_event *event);

/** Waits for the threads. Every exchange has to have closed. */
void queries_free(struct queries *queries);

/** Answers an exchange when its turn comes. Takes over `arguments`, which nothing may share. */
void queries_answer(struct queries *queries, struct exchange *exchange,
		    const struct query_kind *kind, json_t *arguments);
