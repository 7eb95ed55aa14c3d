/* SPDX-License-Identifier: MIT */
/* Makes a single-shot capture out of a stream of samples, for a converter without a level trigger.
 */
#pragma once

#include "common/support.h"

enum recorder_state {
	RECORDER_FILLING, /* the time before the trigger */
	RECORDER_WAITING,
	RECORDER_TRIGGERED,
	RECORDER_DONE,
};

struct recorder {
	enum recorder_state state;
	size_t channel_count;
	size_t before; /* samples */
	size_t size;
	double interval_s;
	double level;
	bool rising;
	bool was_short_of_level;
	size_t beyond; /* samples in a row that are past the level */
	uint64_t taken;
	uint64_t trigger; /* the number of its sample */
	float *rings[PANELTEST_CAPTURE_CHANNELS];
	double *times_s;
};

/** Starts afresh, for a stream with a sample every `interval_s`. It has to be zeroed at first. */
int recorder_start(struct recorder *recorder, const struct paneltest_capture *capture,
		   double interval_s, struct paneltest_error *error);

void recorder_clear(struct recorder *recorder);

/** Takes a value for each channel. `time_s` is the device's own stamp, or NAN if it has none. */
void recorder_feed(struct recorder *recorder, const float *values, double time_s);

/**
 * Once it is done: copies a channel into `samples`, and fills in all of `wave` but its range. Fails
 * if the stamps show that samples were lost.
 */
int recorder_trace(const struct recorder *recorder, size_t index, float **samples,
		   struct paneltest_waveform *wave, struct paneltest_error *error);
