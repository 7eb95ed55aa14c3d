/* SPDX-License-Identifier: MIT */
/* The files of daemon/web/page/, linked in: they match the API, and serving them reads no disk. */
#pragma once

#include "web/server.h"

struct page_file {
	const char *name; /* NULL after the last */
	const unsigned char *bytes;
	size_t size;
};

/** Written by scripts/embed. */
extern const struct page_file page_files[];

/** The file that a request's path names, or NULL. */
const struct page_file *page_find(const char *path);

/** Replies with a file. */
void page_serve(struct exchange *exchange, const struct page_file *file);
