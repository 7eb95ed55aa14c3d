/* SPDX-License-Identifier: MIT */
/* When to try again. It reads no clock. */
#pragma once

#include <stdint.h>

struct backoff {
	double least_s;
	double most_s;
	double wait_s; /* 0 while all is well */
};

/**
 * Counts a failure, and returns how long to wait. The wait doubles up to its limit, and is then cut
 * by up to a quarter by `chance`, from 0 to 1, so that a line's stations do not all call at once.
 * `asked_s` is what the receiver asked for, which is kept up to the limit.
 */
int64_t backoff_fail(struct backoff *backoff, double asked_s, double chance);
