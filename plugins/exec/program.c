/* SPDX-License-Identifier: MIT */
#include "exec/program.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define GRACE_S 0.5
#define POLL_S 0.002

static int split(struct program *program, struct paneltest_error *error)
{
	char *rest = program->words;

	for (size_t count = 1; rest && *(rest += strspn(rest, " \t")); count++) {
		bool quoted = *rest == '\'';

		if (count > PROGRAM_ARGUMENTS_MAX)
			return paneltest_fail(error, "the option arguments has more than %d words",
					      PROGRAM_ARGUMENTS_MAX);
		rest += quoted;
		program->argv[count] = strsep(&rest, quoted ? "'" : " \t");
		if (quoted && !rest)
			return paneltest_fail(error, "the option arguments lacks a closing quote");
	}
	return 0;
}

int program_init(struct program *program, const char *path, const char *arguments,
		 struct paneltest_error *error)
{
	struct stat status;

	if (path[0] != '/')
		return paneltest_fail(error,
				      "the option program has to be a path that starts with /");
	if (stat(path, &status) < 0 || access(path, X_OK) < 0)
		return paneltest_fail(error, "cannot run %s: %s", path, strerror(errno));
	if (status.st_mode & S_IWOTH)
		return paneltest_fail(
			error, "the program %s is world-writable; run chmod o-w on it", path);
	program->argv[0] = path;
	program->words = strdup(arguments);
	return program->words ? split(program, error) : paneltest_fail(error, "out of memory");
}

void program_clear(struct program *program)
{
	program_stop(program);
	free(program->words);
}

int program_ensure(struct program *program, struct paneltest_error *error)
{
	posix_spawn_file_actions_t actions;
	int ends[2];

	if (port_is_quiet(&program->port))
		return 0;
	program_stop(program);
	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0)
		return paneltest_fail(error, "cannot make a socket: %s", strerror(errno));
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
	posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);

	int reason = posix_spawn(&program->pid, program->argv[0], &actions, NULL,
				 (char *const *)program->argv, environ);

	posix_spawn_file_actions_destroy(&actions);
	close(ends[1]);
	port_adopt(&program->port, ends[0]);
	if (reason == 0)
		return 0;
	program->pid = 0;
	port_close(&program->port);
	return paneltest_fail(error, "cannot run %s: %s", program->argv[0], strerror(reason));
}

int program_stop(struct program *program)
{
	double give_up_s = plugin_now_s() + GRACE_S;
	int status = 0;

	port_close(&program->port);
	while (program->pid && waitpid(program->pid, &status, WNOHANG) == 0) {
		if (plugin_now_s() > give_up_s)
			kill(program->pid, SIGKILL);
		plugin_sleep_s(POLL_S);
	}
	program->pid = 0;
	return status;
}

int program_explain_end(struct program *program, struct paneltest_error *error)
{
	bool ran = program->pid != 0;
	int status = program_stop(program);

	if (!ran || !error->lost)
		return -1;
	if (WIFSIGNALED(status))
		return paneltest_fail(error, "%s was ended by a signal: %s", program->argv[0],
				      strsignal(WTERMSIG(status)));
	return paneltest_fail(error, "%s left with status %d", program->argv[0],
			      WEXITSTATUS(status));
}
