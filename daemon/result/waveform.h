/* SPDX-License-Identifier: MIT */
/* Arithmetic on captured traces. Times are seconds from the trigger. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/json.h"

struct waveform {
	const float *samples; /* finite, in volts or amperes */
	size_t count;
	double start_s;
	double interval_s;
	double range_min; /* a sample at or beyond these is clipped */
	double range_max;
};

struct waveform_peak {
	double value;
	double time_s;
};

/** The part from `from_s` to `to_s`, sharing the samples. It may be empty. */
struct waveform waveform_slice(const struct waveform *wave, double from_s, double to_s);

/** The time of the last sample. */
double waveform_end_s(const struct waveform *wave);

/** Whether the trace runs into the end of the instrument's range. */
bool waveform_is_clipped(const struct waveform *wave);

/** The mean; NAN if empty. */
double waveform_mean(const struct waveform *wave);

/** The highest point that lasts more than one sample; NAN if too short to tell. */
struct waveform_peak waveform_peak(const struct waveform *wave);

/** The span from lowest to highest, without one-sample glitches; NAN if too short to tell. */
double waveform_ripple(const struct waveform *wave);

/** The time from 10 to 90 % of the way from level `from` to `to`; NAN if it does not get there. */
double waveform_transition_s(const struct waveform *wave, double from, double to);

/** Returns at most `points` values times `scale`, keeping each stretch's lowest and highest. */
json_t *waveform_thin(const struct waveform *wave, size_t points, double scale);
