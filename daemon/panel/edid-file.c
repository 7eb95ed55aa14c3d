/* SPDX-License-Identifier: MIT */
#include "panel/edid-file.h"

#include <ctype.h>
#include <fcntl.h>
#include <stdio.h>

#include "base/file.h"
#include "base/text.h"

#define FILE_SIZE_MAX ((size_t)1024 * 1024)

static ptrdiff_t parse_hex(char *text, struct edid *edid)
{
	char *out = text;

	for (const char *in = text; *in; in++) {
		if (*in == '#')
			in += strcspn(in, "\n");
		else if (!isspace((unsigned char)*in))
			*out++ = *in;
	}
	*out = '\0';
	return text_unhex(text, edid->bytes, sizeof(edid->bytes));
}

bool edid_load(const char *path, struct edid *edid, struct error *err)
{
	size_t size;
	AUTO(free) void *data = file_read(path, FILE_SIZE_MAX, &size, err);
	AUTO(free) char *text = data ? text_decode(data, size, err) : NULL;
	ptrdiff_t parsed = text ? parse_hex(text, edid) : -1;

	if (!data)
		return false;
	edid->size = parsed > 0 ? (size_t)parsed : size;
	if (edid->size == 0 || edid->size % EDID_BLOCK_SIZE || edid->size > sizeof(edid->bytes))
		return error_set(err, "%s holds %zu bytes; an EDID has 1 to %d blocks of 128", path,
				 edid->size, EDID_BLOCKS_MAX);
	if (parsed <= 0)
		memcpy(edid->bytes, data, size);
	return true;
}

char *edid_to_text(const struct edid *edid)
{
	char *text = xcalloc(3 * edid->size + 1, 1);

	for (size_t i = 0; i < edid->size; i++)
		sprintf(text + 3 * i, "%02x%c", edid->bytes[i], i % 16 == 15 ? '\n' : ' ');
	return text;
}

bool edid_save(const char *path, const struct edid *edid, struct error *err)
{
	static const char *const text_suffixes[] = { ".hex", ".txt" };
	const char *suffix = strrchr(path, '.');
	bool as_text = suffix && text_find(suffix, text_suffixes, ARRAY_SIZE(text_suffixes)) >= 0;
	AUTO(free) char *text = edid_to_text(edid);
	AUTO(close) int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOCTTY, 0666);

	return (fd >= 0 && (as_text ? file_write_all(fd, text, strlen(text))
				    : file_write_all(fd, edid->bytes, edid->size))) ||
	       error_errno(err, "cannot write %s", path);
}
