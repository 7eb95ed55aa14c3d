/* SPDX-License-Identifier: MIT */
#include "panel/edid-words.h"

#include <ctype.h>
#include <string.h>

#define TAG_MAX 120
#define DIGITS_MAX 8

/* The length of the HTML tag at `text`, or 0. PDF converters leave them in cells. */
static size_t tag_length(const char *text)
{
	if (text[0] != '<' || (text[1] != '/' && !isalpha((unsigned char)text[1])))
		return 0;
	for (size_t i = 1; i < TAG_MAX && text[i] && text[i] != '\n'; i++)
		if (text[i] == '>')
			return i + 1;
	return 0;
}

static bool parts_words(const char *at)
{
	return isspace((unsigned char)*at) || strchr("|;,\"", *at) || tag_length(at);
}

/* A comma with a space after it is prose. */
static bool parts_cells(const char *at)
{
	return strchr("\n\t|;<", *at) || (at[0] == ',' && at[1] != ' ') ||
	       (at[0] == ' ' && at[1] == ' ');
}

struct words *words_split(const char *text)
{
	struct words *words = xcalloc(1, sizeof(*words));
	struct word next = { .line = 1, .starts_line = true, .starts_cell = true };
	size_t room = 0;

	for (const char *at = text;;) {
		for (; *at && parts_words(at); at += tag_length(at) ? tag_length(at) : 1) {
			next.line += *at == '\n';
			next.starts_line |= *at == '\n';
			next.starts_cell |= parts_cells(at);
		}
		for (next.text = at; !parts_words(at);)
			at++;
		next.length = (int)(at - next.text);
		next.starts_line |= next.length == 0;
		if (words->count == room) {
			room = room ? 2 * room : 1024;
			words->items = xreallocarray(words->items, room, sizeof(next));
		}
		if (words->count > 0)
			words->items[words->count - 1].ends_cell = next.starts_cell;
		words->items[words->count] = next;
		if (next.length == 0)
			return words;
		words->count++;
		next = (struct word){ .line = next.line };
	}
}

static struct word mirrored(struct word word, bool starts_line)
{
	return (struct word){ word.text,   word.length,	   word.line,
			      starts_line, word.ends_cell, word.starts_cell };
}

void words_mirror(struct words *words)
{
	for (struct word *line = words->items, *next; line->length > 0; line = next) {
		for (next = line + 1; !next->starts_line;)
			next++;
		for (struct word *left = line, *right = next - 1; left <= right; left++, right--) {
			struct word moved = *left;

			*left = mirrored(*right, left == line);
			*right = mirrored(moved, right == line);
		}
	}
}

void words_free(struct words *words)
{
	free(words->items);
	free(words);
}

static bool drop_prefix(struct word *word, const char *prefix)
{
	int length = (int)strlen(prefix);

	if (word->length <= length || strncasecmp(word->text, prefix, (size_t)length) != 0)
		return false;
	word->text += length;
	word->length -= length;
	return true;
}

static bool drop_suffix(struct word *word, const char *suffixes)
{
	if (word->length < 2 || !strchr(suffixes, word->text[word->length - 1]))
		return false;
	word->length--;
	return true;
}

struct word word_digits(const struct word *word, int radix)
{
	struct word digits = *word;

	/* Markdown's bold and code. */
	while (drop_prefix(&digits, "*") || drop_prefix(&digits, "`") ||
	       drop_suffix(&digits, "*`:"))
		;
	if (radix == 16 && !drop_prefix(&digits, "0x") && !drop_prefix(&digits, "$"))
		drop_suffix(&digits, "hH");
	if (radix == 2 && !drop_prefix(&digits, "0b"))
		drop_suffix(&digits, "bB");
	return digits;
}

int digit_value(char digit, int radix)
{
	int lower = tolower((unsigned char)digit);
	int value = isdigit(lower) ? lower - '0' : isxdigit(lower) ? lower - 'a' + 10 : radix;

	return value < radix ? value : -1;
}

long word_number(const struct word *word, int radix)
{
	struct word digits = word_digits(word, radix);
	long number = 0;
	int count = 0;

	for (int i = 0; i < digits.length; i++) {
		/* Bits are often printed in two halves. */
		if (radix == 2 && i == 4 && strchr(" _", digits.text[i]))
			continue;

		int value = digit_value(digits.text[i], radix);

		/* The last test keeps it within a 32-bit long. */
		if (value < 0 || ++count > DIGITS_MAX || number >= 1L << 27)
			return -1;
		number = number * radix + value;
	}
	return count > 0 ? number : -1;
}
