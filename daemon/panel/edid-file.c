/* SPDX-License-Identifier: MIT */
#include "panel/edid-file.h"

#include <ctype.h>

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
