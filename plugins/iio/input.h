/* SPDX-License-Identifier: MIT */
/* An input channel of an IIO device, and how its counts become SI units. */
#pragma once

#include <iio.h>

#include "common/support.h"

/** What the station file says where the driver is silent or wrong. */
struct input_overrides {
	double scale; /* NAN for the driver's */
	bool is_signed;
};

struct input {
	struct iio_channel *channel;
	double offset; /* in counts */
	double scale;
	double lowest; /* the ends of its range, in counts; infinite if they are not known */
	double highest;
};

/** Finds an input by its id or name. */
int input_find(struct input *input, const struct iio_device *device, const char *name,
	       const struct input_overrides *overrides, struct paneltest_error *error);

static inline double input_value(const struct input *input, double counts)
{
	return (counts + input->offset) * input->scale;
}

/** Takes one reading. One at the end of the range is a failure. */
int input_read(const struct input *input, double *value, struct paneltest_error *error);

/** The value of an input's sample in a buffer. */
double input_sample(const struct input *input, const void *sample);

/** Fails with what a negative status of libiio means. */
int input_fail(struct paneltest_error *error, const char *doing, const char *what, long status);
