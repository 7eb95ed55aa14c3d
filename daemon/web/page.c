/* SPDX-License-Identifier: MIT */
#include "web/page.h"

#include "base/text.h"

static const char *const types[][2] = {
	{ ".html", "text/html; charset=utf-8" },
	{ ".css", "text/css; charset=utf-8" },
	{ ".js", "text/javascript; charset=utf-8" },
	{ ".svg", "image/svg+xml" },
};

const struct page_file *page_find(const char *path)
{
	const char *name = text_equal(path, "/") ? "index.html" : text_after(path, "/");

	for (const struct page_file *file = page_files; name && file->name; file++)
		if (text_equal(file->name, name))
			return file;
	return NULL;
}

void page_serve(struct exchange *exchange, const struct page_file *file)
{
	const char *type = "application/octet-stream";

	for (size_t i = 0; i < ARRAY_SIZE(types); i++)
		if (text_equal(strrchr(file->name, '.'), types[i][0]))
			type = types[i][1];
	exchange_reply(exchange, MHD_HTTP_OK, type, file->bytes, file->size);
}
