/* SPDX-License-Identifier: MIT */
/* An input channel of an IIO device, and how its counts become SI units. */
#pragma once

#include <iio.h>

#include "common/support.h"

struct input {
	struct iio_channel *channel;
	double offset; /* in counts */
	double scale;
	double lowest; /* the ends of its range, in counts; infinite if they are not known */
	double highest;
};

/** Finds an input by its id or name. A `scale` other than NAN replaces the driver's. */
int input_find(struct input *input, const struct iio_device *device, const char *name, double scale,
	       struct paneltest_error *error);

static inline double input_value(const struct input *input, double counts)
{
	return (counts + input->offset) * input->scale;
}

/** Takes one reading. One at the end of the range is a failure. */
int input_read(const struct input *input, double *value, struct paneltest_error *error);

/** The counts of a channel's sample in a buffer. */
double input_counts(const struct iio_channel *channel, const void *sample);

/** Fails with what a negative status of libiio means. */
int input_fail(struct paneltest_error *error, const char *doing, const char *what, long status);
