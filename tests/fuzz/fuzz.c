/* SPDX-License-Identifier: MIT */
#include "fuzz.h"

#include <spawn.h>
#include <sys/socket.h>

uint8_t input_byte(struct input *input)
{
	uint8_t byte;

	input_bytes(input, &byte, 1);
	return byte;
}

size_t input_choice(struct input *input, size_t count)
{
	return (uint8_t)(input_byte(input) - '0') % count;
}

void input_bytes(struct input *input, void *bytes, size_t size)
{
	size_t taken = size < input->size ? size : input->size;

	memset(bytes, 0, size);
	memcpy(bytes, input->data, taken);
	input->data += taken;
	input->size -= taken;
}

char *input_until(struct input *input, char end)
{
	if (input->size == 0)
		return NULL;

	const uint8_t *found = memchr(input->data, end, input->size);
	size_t length = found ? (size_t)(found - input->data) : input->size;
	char *text = xcalloc(length + 1, 1);

	input_bytes(input, text, length);
	input_byte(input);
	return text;
}

void assert_printable(const char *text)
{
	/* Jansson is the judge of UTF-8, so that our own decoder does not vouch for itself. */
	AUTO(json_decref) json_t *string = json_string(text);

	assert(string);
	for (; *text; text++)
		assert((unsigned char)*text >= ' ' && *text != '\x7f');
}

void assert_explained(const struct error *err)
{
	assert(err->text[0]);
	assert_printable(err->text);
}

json_t *assert_json_object(const char *text, size_t size)
{
	json_t *value = json_loadb(text, size, JSON_REJECT_DUPLICATES, NULL);

	assert(json_is_object(value));
	return value;
}

/* Whatever an input says, no target may make a socket or start a program. */
MOCK(socket);
MOCK(socketpair);
MOCK(posix_spawn);

int mock_socket(int domain UNUSED, int type UNUSED, int protocol UNUSED)
{
	abort();
}

int mock_socketpair(int domain UNUSED, int type UNUSED, int protocol UNUSED, int ends[2] UNUSED)
{
	abort();
}

int mock_posix_spawn(pid_t *pid UNUSED, const char *path UNUSED,
		     const posix_spawn_file_actions_t *actions UNUSED,
		     const posix_spawnattr_t *attributes UNUSED, char *const argv[] UNUSED,
		     char *const environment[] UNUSED)
{
	abort();
}
