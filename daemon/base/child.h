/* SPDX-License-Identifier: MIT */
/* A helper process, tied to its parent by a packet socket that closes when either dies. */
#pragma once

#include <stdint.h>
#include <sys/types.h>

#include "base/error.h"

/** The descriptor on which a helper finds its end of the socket. */
#define CHILD_SOCKET_FD 3

struct child {
	pid_t pid; /* 0 when none runs */
	int socket;
};

/** Starts the helper program `argv[0]` in a process group of its own. */
bool child_start(struct child *child, const char *const argv[], struct error *err);

/** Sends one packet without blocking. */
bool child_send(int socket, const void *message, size_t size);

/** Takes one packet of exactly `size`: 1 if it did, 0 if none waits, -1 if the peer is gone. */
int child_receive(int socket, void *message, size_t size);

/**
 * Closes the socket, gives the helper `grace_us` to leave, then kills its process group.
 * Returns its wait status.
 */
int child_stop(struct child *child, int64_t grace_us);
