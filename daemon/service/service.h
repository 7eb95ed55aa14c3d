/* SPDX-License-Identifier: MIT */
/* The service: the station, and everything that talks to it, on one event loop. */
#pragma once

#include "config/config.h"

/** The command line. What it does not give is NULL. */
struct service_options {
	const char *config_path; /* NULL for the demo */
	const char *state_dir;
	const char *listen;
};

/** Runs until SIGTERM or SIGINT, and until every fixture is off. Returns false if it cannot start.
 */
bool service_run(struct config *config, const struct service_options *options, struct error *err);
