/* SPDX-License-Identifier: MIT */
#include "mes/backoff.h"

#include <math.h>

#include "base/clock.h"

int64_t backoff_fail(struct backoff *backoff, double asked_s, double chance)
{
	backoff->wait_s = fmin(fmax(2 * backoff->wait_s, backoff->least_s), backoff->most_s);
	return ms_to_us(1000 *
			fmax(backoff->wait_s * (1 - chance / 4), fmin(asked_s, backoff->most_s)));
}
