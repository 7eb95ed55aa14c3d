/* SPDX-License-Identifier: MIT */
/* paneltestctl: finds the command and runs it. */
#include <stdio.h>

#include "base/text.h"
#include "ctl/command.h"

/* NOLINTNEXTLINE(*-reserved-identifier,cert-dcl*): the linker's names for a section's ends */
extern const struct command *const __start_commands[], *const __stop_commands[];

#define COMMAND_COUNT (((uintptr_t)__stop_commands - (uintptr_t)__start_commands) / sizeof(void *))

static int by_name(const void *a, const void *b)
{
	return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static const char **sorted_names(void)
{
	const char **names = xcalloc(COMMAND_COUNT, sizeof(*names));

	for (size_t i = 0; i < COMMAND_COUNT; i++)
		names[i] = __start_commands[i]->name;
	qsort(names, COMMAND_COUNT, sizeof(*names), by_name);
	return names;
}

static const struct command *find_command(const char *name)
{
	for (size_t i = 0; i < COMMAND_COUNT; i++)
		if (text_equal(__start_commands[i]->name, name))
			return __start_commands[i];
	return NULL;
}

static void print_usage(FILE *out)
{
	AUTO(free) const char **names = sorted_names();

	fputs("usage: paneltestctl COMMAND [ARGUMENT]...\n\n", out);
	for (size_t i = 0; i < COMMAND_COUNT; i++)
		fprintf(out, "  %-14s %s\n", names[i], find_command(names[i])->summary);
	fputs("\nEach command takes --help. Exit status: 0 pass or success, 1 fail or difference,\n"
	      "2 refused input, 3 error or aborted.\n",
	      out);
}

static int dispatch(int argc, char **argv)
{
	AUTO(free) char *two_words = xasprintf("%s %s", argv[1], argc > 2 ? argv[2] : "");
	const struct command *command = find_command(two_words);

	if (command)
		return command->run(command, argv + 2);
	command = find_command(argv[1]);
	if (command)
		return command->run(command, argv + 1);

	AUTO(free) const char **names = sorted_names();
	const char *closest = text_closest(two_words, names, COMMAND_COUNT);
	struct error err;

	error_set(&err, "unknown command %s; try paneltestctl %s", argv[1],
		  closest ? closest : "--help");
	return command_complain(EXIT_REFUSED, &err);
}

int main(int argc, char **argv)
{
	struct error err;

	if (argc < 2) {
		print_usage(stderr);
		return EXIT_REFUSED;
	}
	if (text_equal(argv[1], "--help") || text_equal(argv[1], "-h") ||
	    text_equal(argv[1], "help")) {
		print_usage(stdout);
		return EXIT_PASS;
	}
	if (text_equal(argv[1], "--version")) {
		puts(PACKAGE_STRING);
		return EXIT_PASS;
	}

	int status = dispatch(argc, argv);

	/* Output that did not arrive must not look like success. */
	if (fflush(stdout) == 0 && !ferror(stdout))
		return status;
	error_errno(&err, "cannot write the output");
	return command_complain(EXIT_ERROR, &err);
}
