/* SPDX-License-Identifier: MIT */
#include "panel/edid-diff.h"

#include "base/text.h"

#define DESCRIPTORS_AT 0x36
#define DESCRIPTOR_SIZE ((size_t)18)
#define DESCRIBED_MAX 6

struct field {
	size_t start;
	const char *name;
};

static const struct field base_fields[] = {
	{ 0x00, "header bytes" },	 { 0x08, "manufacturer" },
	{ 0x0a, "product code" },	 { 0x0c, "serial number" },
	{ 0x10, "week of manufacture" }, { 0x11, "year of manufacture" },
	{ 0x12, "EDID version" },	 { 0x14, "video input" },
	{ 0x15, "screen size" },	 { 0x17, "gamma" },
	{ 0x18, "feature flags" },	 { 0x19, "chromaticity" },
	{ 0x23, "established timings" }, { 0x26, "standard timings" },
};

static const struct field timing_fields[] = {
	{ 0, "pixel clock" },	{ 2, "horizontal timing" }, { 5, "vertical timing" },
	{ 8, "sync timing" },	{ 12, "image size" },	    { 15, "borders" },
	{ 17, "signal flags" },
};

static const struct field spwg_fields[] = {
	{ 0x5a, "descriptor 3" },	{ 0x5f, "customer part number" },
	{ 0x64, "EDID revision" },	{ 0x65, "maker's part number" },
	{ 0x6c, "descriptor 4" },	{ 0x71, "inverter brightness steps" },
	{ 0x79, "LVDS channel count" }, { 0x7a, "self-test flag" },
	{ 0x7b, "descriptor 4" },
};

static const char *look_up(const struct field *fields, size_t count, size_t offset)
{
	while (fields[count - 1].start > offset)
		count--;
	return fields[count - 1].name;
}

static bool is_spwg(const uint8_t *bytes)
{
	return memcmp(bytes + 0x5a, "\0\0\0\xfe", 4) == 0 &&
	       memcmp(bytes + 0x6c, "\0\0\0\xfe", 4) == 0 &&
	       (bytes[0x79] == 1 || bytes[0x79] == 2) && bytes[0x7a] <= 1;
}

static void name_field(const uint8_t *golden, size_t offset, char *name, size_t size)
{
	size_t number = (offset - DESCRIPTORS_AT) / DESCRIPTOR_SIZE;
	size_t start = DESCRIPTORS_AT + number * DESCRIPTOR_SIZE;

	if (offset >= EDID_BLOCK_SIZE)
		text_append(name, size, "extension block %zu", offset / EDID_BLOCK_SIZE);
	else if (offset >= EDID_EXTENSIONS_AT)
		text_copy(name, size, offset == EDID_CHECKSUM_AT ? "checksum" : "extension count");
	else if (offset < DESCRIPTORS_AT)
		text_copy(name, size, look_up(base_fields, ARRAY_SIZE(base_fields), offset));
	else if (number >= 2 && is_spwg(golden))
		text_copy(name, size, look_up(spwg_fields, ARRAY_SIZE(spwg_fields), offset));
	else if (golden[start] || golden[start + 1])
		text_append(name, size, "%s of timing %zu",
			    look_up(timing_fields, ARRAY_SIZE(timing_fields), offset - start),
			    number + 1);
	else
		text_append(name, size, "descriptor %zu", number + 1);
}

static bool byte_differs(const struct edid *found, const struct edid *golden, unsigned int may_vary,
			 size_t offset)
{
	if (((may_vary & EDID_VARY_SERIAL) && offset >= 0x0c && offset <= 0x0f) ||
	    ((may_vary & EDID_VARY_WEEK) && offset == 0x10) ||
	    ((may_vary & EDID_VARY_YEAR) && offset == 0x11) || offset == EDID_CHECKSUM_AT)
		return false;
	return offset >= found->size || offset >= golden->size ||
	       found->bytes[offset] != golden->bytes[offset];
}

bool edid_matches(const struct edid *found, const struct edid *golden, unsigned int may_vary)
{
	char ignored[1] = "";

	if (found->size != golden->size)
		return false;
	for (size_t offset = 0; offset < golden->size; offset++)
		if (byte_differs(found, golden, may_vary, offset))
			return false;
	return edid_diagnose(found, ignored, sizeof(ignored)) == EDID_VALID;
}

static void note(struct edid_diff *diff, const struct edid *golden, size_t offset)
{
	struct edid_difference next = { .first = offset, .last = offset };

	name_field(golden->bytes, offset, next.field, sizeof(next.field));
	if (diff->count > 0 && text_equal(diff->items[diff->count - 1].field, next.field))
		diff->items[diff->count - 1].last = offset;
	else if (diff->count < EDID_DIFF_MAX)
		diff->items[diff->count++] = next;
}

void edid_diff(const struct edid *found, const struct edid *golden, unsigned int may_vary,
	       struct edid_diff *diff)
{
	diff->count = 0;
	for (size_t offset = 0; offset < found->size || offset < golden->size; offset++)
		if (byte_differs(found, golden, may_vary, offset))
			note(diff, golden, offset);
	if (diff->count == 0 && !edid_equal(found, golden) &&
	    !edid_matches(found, golden, may_vary))
		note(diff, golden, EDID_CHECKSUM_AT);
}

void edid_diff_describe(const struct edid_diff *diff, char *message, size_t size)
{
	for (size_t i = 0; i < diff->count && i < DESCRIBED_MAX; i++) {
		const struct edid_difference *item = &diff->items[i];
		bool plural = item->field[strlen(item->field) - 1] == 's';

		text_append(message, size, "%s%s %s", i ? ", " : "", item->field,
			    plural ? "differ" : "differs");
		if (item->first == item->last)
			text_append(message, size, " (byte %02zX)", item->first);
		else
			text_append(message, size, " (bytes %02zX-%02zX)", item->first, item->last);
	}
	if (diff->count > DESCRIBED_MAX)
		text_append(message, size, ", and %zu more", diff->count - DESCRIBED_MAX);
}
