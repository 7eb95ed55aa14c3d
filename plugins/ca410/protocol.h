/* SPDX-License-Identifier: MIT */
/* The replies of a Konica Minolta CA-410 probe. No I/O. */
#pragma once

#include "paneltest-plugin.h"

#define CA410_FIELDS_MAX 12

/** An `OKnn` is the sum of these, and of others that leave the reading as it is. */
enum ca410_warning {
	CA410_OTHER_PROBE = 1,
	CA410_TEMPERATURE_DRIFT = 2,
};

struct ca410_reply {
	unsigned int warnings;
	size_t count;
	const char *fields[CA410_FIELDS_MAX]; /* after the code, without padding */
};

/** Splits a line in place. Fails on an error code, and unless there are `count` fields. */
int ca410_parse(char *line, size_t count, struct ca410_reply *reply, struct paneltest_error *error);

/** Takes the light from a reply to `MES,2`, in the probe's unit of luminance. */
int ca410_light(const struct ca410_reply *reply, struct paneltest_light *light,
		struct paneltest_error *error);
