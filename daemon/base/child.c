/* SPDX-License-Identifier: MIT */
#include "base/child.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "base/clock.h"
#include "base/install.h"

static int spawn(pid_t *pid, const char *path, const char *const argv[], int socket)
{
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	sigset_t signals;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, socket, CHILD_SOCKET_FD);
	/* Whatever a helper prints must not land in the parent's JSON. */
	posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);

	/* With its own group, Ctrl-C reaches only the parent, which then winds down in order. */
	posix_spawnattr_init(&attributes);
	sigemptyset(&signals);
	posix_spawnattr_setsigmask(&attributes, &signals);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGMASK);

	int status = posix_spawn(pid, path, &actions, &attributes, (char *const *)argv, environ);

	posix_spawnattr_destroy(&attributes);
	posix_spawn_file_actions_destroy(&actions);
	return status;
}

bool child_start(struct child *child, const char *const argv[], struct error *err)
{
	AUTO(free) char *path = install_path(INSTALL_HELPER, argv[0]);
	int pair[2];
	pid_t pid;

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, pair) < 0)
		return error_errno(err, "cannot make a socket for %s", argv[0]);

	AUTO(close) int ours = pair[0];
	AUTO(close) int theirs = pair[1];

	errno = spawn(&pid, path, argv, theirs);
	if (errno)
		return error_errno(err, "cannot start %s", path);
	*child = (struct child){ pid, steal_fd(&ours) };
	return true;
}

bool child_send(int socket, const void *message, size_t size)
{
	return send(socket, message, size, MSG_DONTWAIT | MSG_NOSIGNAL) == (ssize_t)size;
}

int child_receive(int socket, void *message, size_t size)
{
	ssize_t got = recv(socket, message, size, MSG_DONTWAIT | MSG_TRUNC);

	if (got < 0 && errno == EAGAIN)
		return 0;
	return got == (ssize_t)size ? 1 : -1;
}

static void await_exit(pid_t pid, int64_t deadline_us)
{
	AUTO(close) int process = (int)syscall(SYS_pidfd_open, pid, 0);
	siginfo_t exited = { 0 };

	/* Where a sandbox or an old kernel has no pidfd, look every millisecond. */
	while (waitid(P_PID, (id_t)pid, &exited, WEXITED | WNOHANG | WNOWAIT) == 0 &&
	       !exited.si_pid && clock_now_us() < deadline_us)
		clock_poll(&(struct pollfd){ process, POLLIN, 0 }, 1,
			   process < 0 ? clock_now_us() + 1000 : deadline_us);
}

int child_stop(struct child *child, int64_t grace_us)
{
	int status = 0;

	if (!child->pid)
		return 0;
	close(child->socket);
	await_exit(child->pid, clock_now_us() + grace_us);
	/* Not reaped yet, so the number cannot have passed to another process. */
	kill(-child->pid, SIGKILL);
	TEMP_FAILURE_RETRY(waitpid(child->pid, &status, 0));
	*child = (struct child){ 0, -1 };
	return status;
}
