/* SPDX-License-Identifier: MIT */
/* A pattern generator, worked with the site's own command. */
#pragma once

#include "scpi/link.h"

struct generator {
	const char *command;  /* with {pattern} and {channel} in it; NULL if there is none */
	const char *patterns; /* "black=1,white=2", or NULL to send the station's names */
};

/** Sends the command, and waits until the instrument says that it is done. */
bool generator_show(const struct generator *generator, struct link *link, const char *channel,
		    const char *pattern);
