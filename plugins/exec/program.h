/* SPDX-License-Identifier: MIT */
/* The program behind an instrument. It shares its host's process group, and so its end. */
#pragma once

#include <sys/types.h>

#include "common/port.h"

#define PROGRAM_ARGUMENTS_MAX 32

struct program {
	char *words;
	const char *argv[PROGRAM_ARGUMENTS_MAX + 2];
	pid_t pid; /* 0 when it does not run */
	struct port port;
};

/** Checks the program, and splits `arguments` at blanks outside of single quotes. Starts nothing.
 */
int program_init(struct program *program, const char *path, const char *arguments,
		 struct paneltest_error *error);

void program_clear(struct program *program);

/** Starts it, unless it runs and has said nothing out of turn. */
int program_ensure(struct program *program, struct paneltest_error *error);

/** Closes its input, and kills it if it then stays. Returns its wait status. */
int program_stop(struct program *program);

/** After a failure of its port: stops it, and if it has gone, says how. Returns -1. */
int program_explain_end(struct program *program, struct paneltest_error *error);
