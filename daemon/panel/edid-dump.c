/* SPDX-License-Identifier: MIT */
/* The forms in which a line gives an address and several bytes. */
#include <ctype.h>

#include "base/text.h"
#include "panel/edid-forms.h"

#define ROW_BYTES_MIN 8
#define ROW_BYTES_MAX 64
/* Fewer rows in step than this could be chance. A line of * could not. */
#define STEPS_MIN 3
#define RECORD_SIZE_MAX (5 + 255)

enum record_type {
	RECORD_DATA,
	RECORD_END,
	RECORD_SEGMENT,
	RECORD_UPPER_ADDRESS = 4,
};

/* A dump of a blank or dead EEPROM is worth having too. */
static void add_image(struct edid_import *import, const struct edid_image *image)
{
	edid_import_cut(import, image->bytes, image->lines, image->size);
	if (import->count == 0)
		edid_import_take(import, image->bytes, image->lines, image->size);
}

/* A record is a length, an address, a type, the data and a checksum. */
static bool read_record(const char *line, uint8_t record[RECORD_SIZE_MAX], struct error *err)
{
	char hex[2 * RECORD_SIZE_MAX + 2] = "";
	unsigned int sum = 0;

	text_append(hex, sizeof(hex), "%.*s", (int)strcspn(line + 1, " \t\n"), line + 1);

	ptrdiff_t size = text_unhex(hex, record, RECORD_SIZE_MAX);

	if (size < 5 || size != record[0] + 5)
		return error_set(err, "not a whole Intel HEX record");
	for (ptrdiff_t i = 0; i < size; i++)
		sum += record[i];
	return sum % 256 == 0 || error_set(err, "the Intel HEX record's checksum does not hold");
}

bool edid_read_intel_hex(struct edid_import *import, const char *text, struct error *err)
{
	AUTO(free) struct edid_image *image = xcalloc(1, sizeof(*image));
	uint32_t upper = 0;
	uint32_t base = 0;

	for (int line = 1; *text; line++, text = strchrnul(text, '\n'), text += *text != '\0') {
		uint8_t record[RECORD_SIZE_MAX];

		text += strspn(text, " \t");
		if (text[0] != ':' || strspn(text + 1, "0123456789abcdefABCDEF") < 8)
			continue;
		if (!read_record(text, record, err))
			return error_wrap(err, "line %d", line);
		if (record[3] == RECORD_END)
			break;
		if (record[3] == RECORD_SEGMENT || record[3] == RECORD_UPPER_ADDRESS)
			upper = (uint32_t)(record[4] << 8 | record[5])
				<< (record[3] == RECORD_SEGMENT ? 4 : 16);
		if (record[3] != RECORD_DATA)
			continue;

		uint32_t address = upper + (uint32_t)(record[1] << 8 | record[2]);

		if (image->size == 0)
			base = address - address % EDID_IMAGE_MAX;
		for (size_t i = 0; i < record[0]; i++)
			edid_image_put(image, address - base + i, record[4 + i], line);
	}
	add_image(import, image);
	return true;
}

struct row {
	const struct word *address;
	const struct word *next_line;
	size_t count;
	int bytes[ROW_BYTES_MAX]; /* -1 where i2cdump got no answer */
};

/* A word is one byte, or several in a group. */
static bool add_bytes(struct row *row, const struct word *word)
{
	struct word digits = word_digits(word, 16);
	size_t count = row->count;

	if ((digits.length > 1 && digits.length % 2) ||
	    count + (size_t)(digits.length + 1) / 2 > ROW_BYTES_MAX)
		return false;
	for (int at = 0; at < digits.length; at += 2) {
		struct word pair = { digits.text + at, .length = digits.length > 1 ? 2 : 1 };
		bool unread = digits.length == 2 && strncmp(pair.text, "XX", 2) == 0;

		row->bytes[count] = (int)word_number(&pair, 16);
		if (!unread &&
		    (row->bytes[count] < 0 || !isxdigit((unsigned char)pair.text[pair.length - 1])))
			return false;
		count++;
	}
	row->count = count;
	return true;
}

static const struct word *next_line(const struct word *word)
{
	do
		word++;
	while (!word->starts_line);
	return word;
}

static struct row read_row(const struct word *first)
{
	struct row row = { first, next_line(first), 0, { 0 } };

	for (const struct word *word = first + 1; word < row.next_line && add_bytes(&row, word);)
		word++;
	return row;
}

/* The line that numbers the columns. */
static bool is_ruler(const struct row *row)
{
	for (size_t i = 0; i < row->count; i++)
		if (row->bytes[i] != (int)i + 1)
			return false;
	return row->count > 0 && word_number(row->address, 16) == 0;
}

struct numbering {
	int radix;
	long scale; /* a grid may label its rows with the upper digit alone */
};

static void put_row(struct edid_image *image, size_t address, const struct row *row, size_t width)
{
	for (size_t i = 0; i < row->count && i < width; i++)
		if (row->bytes[i] >= 0)
			edid_image_put(image, address + i, (unsigned int)row->bytes[i],
				       row->address->line);
}

/*
 * Reads the dump that starts with `last`, whose width tells the other rows' bytes from their column
 * of characters. Returns the line after it, and in `steps` how many rows followed their neighbour.
 */
static const struct word *read_rows(struct row last, struct numbering numbering,
				    struct edid_image *image, size_t *steps)
{
	size_t width = last.count;
	long base = word_number(last.address, numbering.radix);
	const struct word *line = last.next_line;
	size_t block = 0; /* where the numbering last began anew */
	size_t at = 0;
	bool repeats = false;

	edid_image_clear(image);
	*steps = 0;
	if (base < 0 || base % (long)EDID_BLOCK_SIZE)
		return line;
	put_row(image, 0, &last, width);
	for (struct row row; line->length > 0; line = row.next_line) {
		long number = word_number(line, numbering.radix);

		row = read_row(line);
		repeats |= line->length == 1 && line->text[0] == '*';
		if (number < 0 || is_ruler(&row) || (row.count == 0 && !repeats))
			continue;
		if (number == base && row.count >= width && *steps > 0)
			block = (at / EDID_BLOCK_SIZE + 1) * EDID_BLOCK_SIZE;

		bool near = number >= base && number - base <= (long)EDID_IMAGE_MAX;
		size_t address = near ? block + (size_t)((number - base) * numbering.scale) : 0;

		if (address <= at || address > EDID_IMAGE_MAX || (address - block) % width) {
			if (row.count >= ROW_BYTES_MIN / 2)
				break;
			continue;
		}
		*steps += repeats ? STEPS_MIN : 0;
		for (; repeats && at + width < address; at += width)
			put_row(image, at + width, &last, width);
		*steps += address == at + width;
		put_row(image, address, &row, width);
		last = row;
		at = address;
		repeats = false;
	}
	return line;
}

/* Without -C, hexdump prints little-endian words. */
static void unswap(struct edid_image *image)
{
	if (memcmp(image->bytes, "\xff\x00\xff\xff\xff\xff\x00\xff", 8) != 0)
		return;
	for (size_t i = 0; i + 1 < image->size; i += 2) {
		uint8_t first = image->bytes[i];

		image->bytes[i] = image->bytes[i + 1];
		image->bytes[i + 1] = first;
	}
}

void edid_read_dump(struct edid_import *import, const struct words *words)
{
	static const struct numbering numberings[] = { { 16, 1 }, { 10, 1 }, { 8, 1 }, { 16, 16 } };
	AUTO(free) struct edid_image *image = xcalloc(1, sizeof(*image));

	for (const struct word *line = words->items; line->length > 0;) {
		struct row first = read_row(line);
		const struct numbering *best = NULL;
		size_t most = STEPS_MIN - 1;
		size_t steps;

		line = first.next_line;
		if (first.count < ROW_BYTES_MIN || is_ruler(&first))
			continue;
		for (size_t i = 0; i < ARRAY_SIZE(numberings); i++) {
			read_rows(first, numberings[i], image, &steps);
			if (steps > most) {
				most = steps;
				best = &numberings[i];
			}
		}
		if (!best)
			continue;
		line = read_rows(first, *best, image, &steps);
		unswap(image);
		add_image(import, image);
	}
}

/* Reads "08-09", "08h~09h" or a lone address. Returns how many bytes that is, or 0. */
static size_t read_range(const struct word *word, int radix, size_t *first)
{
	int length = (int)strcspn(word->text, "-~ \t\n|;,");
	struct word from = { word->text, .length = length < word->length ? length : word->length };
	struct word to = from;

	if (length < word->length)
		to = (struct word){ word->text + length + 1, .length = word->length - length - 1 };

	long low = word_number(&from, radix);
	long high = word_number(&to, radix);

	*first = (size_t)low;
	return low >= 0 && high >= low && high - low < ROW_BYTES_MAX ? (size_t)(high - low + 1) : 0;
}

/* Takes the last `count` bytes in a row of the line: a field's name may have numbers in it. */
static bool read_field(const struct word *line, size_t count, struct row *field)
{
	struct row row = { .address = line };
	bool found = false;

	for (const struct word *word = line + 1; !word->starts_line; word++) {
		if (word_digits(word, 16).length < 2 || !add_bytes(&row, word))
			row.count = 0;
		if (row.count < count)
			continue;
		*field = (struct row){ .address = line, .count = count };
		memcpy(field->bytes, row.bytes + row.count - count, count * sizeof(row.bytes[0]));
		found = true;
	}
	return found;
}

/* Returns how many bytes it got. */
static size_t read_fields(const struct word *top, int radix, struct edid_image *image)
{
	size_t got = 0;

	edid_image_clear(image);
	for (const struct word *line = top; line->length > 0; line = next_line(line)) {
		size_t first;
		size_t count = read_range(line, radix, &first);
		struct row field;

		if (count == ROW_BYTES_MIN && first == 0 && line != top)
			break;
		if (count == 0 || first < image->size || first > image->size + ROW_BYTES_MAX ||
		    !read_field(line, count, &field))
			continue;
		put_row(image, first, &field, count);
		got += count;
	}
	return got;
}

void edid_read_ranges(struct edid_import *import, const struct words *words)
{
	AUTO(free) struct edid_image *image = xcalloc(1, sizeof(*image));

	for (const struct word *line = words->items; line->length > 0; line = next_line(line)) {
		size_t first;

		/* It starts with the header, as addresses 00-07. */
		if (read_range(line, 16, &first) != ROW_BYTES_MIN || first != 0)
			continue;

		size_t as_decimal = read_fields(line, 10, image);
		size_t missing_as_decimal = image->size - as_decimal;
		size_t as_hex = read_fields(line, 16, image);

		if (as_decimal + image->size - as_hex > as_hex + missing_as_decimal)
			read_fields(line, 10, image);
		/* A standard's overview of the fields gives the header too, and little else. */
		if (as_hex + as_decimal >= EDID_BLOCK_SIZE / 2)
			edid_import_cut(import, image->bytes, image->lines, image->size);
	}
}
