/* SPDX-License-Identifier: MIT */
/* A connection to the service's control socket. */
#pragma once

#include <stdio.h>

#include "ctl/command.h"

/** The options that every command for the service takes. */
struct client_options {
	const char *config;
	const char *state;
	bool json;
};

#define OPTIONS_CLIENT(options)                                             \
	OPTION_CONFIG(&(options)->config), OPTION_STATE(&(options)->state), \
		OPTION_JSON(&(options)->json)

DEFINE_AUTO(FILE, fclose)

/** Connects and sends a request, which it takes over. Returns the stream of what comes back. */
FILE *client_send(const struct client_options *options, json_t *request, struct error *err);

/** Returns the next reply or event. */
json_t *client_receive(FILE *stream, struct error *err);

/**
 * Sends a request, which it takes over, and returns the reply if that is ok. If not, it complains
 * and sets `status`. With `stream`, the connection is kept for what follows.
 */
json_t *client_ask(const struct client_options *options, json_t *request, FILE **stream,
		   int *status);

/** Sends a request, which it takes over, prints the reply, and returns the exit status. */
int client_tell(const struct client_options *options, json_t *request);
