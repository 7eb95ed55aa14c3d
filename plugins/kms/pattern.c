/* SPDX-License-Identifier: MIT */
#include "kms/pattern.h"

#include <ctype.h>

#include "common/support.h"

static const struct {
	const char *name;
	struct pattern pattern;
} patterns[] = {
	{ "black", { 0x000000, 0x000000 } }, { "white", { 0xffffff, 0xffffff } },
	{ "red", { 0xff0000, 0xff0000 } },   { "green", { 0x00ff00, 0x00ff00 } },
	{ "blue", { 0x0000ff, 0x0000ff } },  { "crosstalk", { 0x808080, 0x000000 } },
};

bool pattern_find(const char *name, struct pattern *pattern)
{
	static const char grey[] = "grey-";
	char *end;

	for (size_t i = 0; i < COUNT_OF(patterns); i++) {
		if (strcmp(name, patterns[i].name) == 0) {
			*pattern = patterns[i].pattern;
			return true;
		}
	}
	if (strncmp(name, grey, strlen(grey)) != 0 || !isdigit((unsigned char)name[strlen(grey)]))
		return false;

	unsigned long level = strtoul(name + strlen(grey), &end, 10);

	pattern->background = pattern->window = (uint32_t)level * 0x010101;
	return !*end && level <= 255;
}

static bool in_middle_third(size_t at, size_t size)
{
	return at >= size / 3 && at < size - size / 3;
}

void pattern_draw(struct pattern pattern, void *pixels, size_t width, size_t height, size_t pitch)
{
	for (size_t y = 0; y < height; y++) {
		uint32_t *row = (uint32_t *)((char *)pixels + y * pitch);
		uint32_t middle = in_middle_third(y, height) ? pattern.window : pattern.background;

		for (size_t x = 0; x < width; x++)
			row[x] = in_middle_third(x, width) ? middle : pattern.background;
	}
}
