/* SPDX-License-Identifier: MIT */
#include "iio/recorder.h"

/* A glitch of one sample is no trigger. */
#define TRIGGER_SAMPLES 2
/* Stamps jitter, so only a gap of this many intervals counts as a loss. */
#define GAP_INTERVALS 3

void recorder_clear(struct recorder *recorder)
{
	for (size_t i = 0; i < COUNT_OF(recorder->rings); i++)
		free(recorder->rings[i]);
	free(recorder->times_s);
	*recorder = (struct recorder){ 0 };
}

int recorder_start(struct recorder *recorder, const struct paneltest_capture *capture,
		   double interval_s, struct paneltest_error *error)
{
	double before = ceil(capture->before_s / interval_s);
	double size = before + ceil(capture->after_s / interval_s) + TRIGGER_SAMPLES;

	recorder_clear(recorder);
	if (!(size <= PANELTEST_POINTS_MAX))
		return paneltest_fail(
			error,
			"the capture would have %.0f points, past the limit of %d; lower rate_hz",
			size, PANELTEST_POINTS_MAX);
	*recorder = (struct recorder){
		.channel_count = capture->channel_count,
		.before = (size_t)before,
		.size = (size_t)size,
		.interval_s = interval_s,
		.level = capture->trigger_level,
		.rising = capture->trigger_rising,
		.times_s = calloc((size_t)size, sizeof(double)),
	};
	for (size_t i = 0; i < recorder->channel_count; i++)
		if (!plugin_renew_samples(&recorder->rings[i], recorder->size, error))
			return -1;
	return recorder->times_s ? 0 : paneltest_fail(error, "out of memory");
}

static void watch(struct recorder *recorder, float value)
{
	bool is_beyond = (value > recorder->level) == recorder->rising;

	recorder->beyond = is_beyond && recorder->was_short_of_level ? recorder->beyond + 1 : 0;
	recorder->was_short_of_level |= !is_beyond;
	if (recorder->beyond == TRIGGER_SAMPLES) {
		recorder->trigger = recorder->taken - TRIGGER_SAMPLES;
		recorder->state = RECORDER_TRIGGERED;
	}
}

void recorder_feed(struct recorder *recorder, const float *values, double time_s)
{
	size_t slot = (size_t)(recorder->taken % recorder->size);

	if (recorder->state == RECORDER_DONE)
		return;
	for (size_t i = 0; i < recorder->channel_count; i++)
		recorder->rings[i][slot] = values[i];
	recorder->times_s[slot] = time_s;
	recorder->taken++;
	if (recorder->state == RECORDER_FILLING && recorder->taken >= recorder->before)
		recorder->state = RECORDER_WAITING;
	if (recorder->state == RECORDER_WAITING)
		watch(recorder, values[0]);
	if (recorder->state == RECORDER_TRIGGERED &&
	    recorder->taken == recorder->trigger - recorder->before + recorder->size)
		recorder->state = RECORDER_DONE;
}

int recorder_trace(const struct recorder *recorder, size_t index, float **samples,
		   struct paneltest_waveform *wave, struct paneltest_error *error)
{
	size_t size = recorder->size;
	size_t oldest = (size_t)(recorder->taken % size);
	double span_s = recorder->times_s[(oldest + size - 1) % size] - recorder->times_s[oldest];
	/* A driver that polls may run slower than its setting says. */
	double interval_s = span_s > 0 ? span_s / (double)(size - 1) : recorder->interval_s;

	if (!plugin_renew_samples(samples, size, error))
		return -1;
	for (size_t i = 0; i < size; i++) {
		size_t slot = (oldest + i) % size;
		double gap_s =
			recorder->times_s[slot] - recorder->times_s[(slot + size - 1) % size];

		if (i > 0 && gap_s > GAP_INTERVALS * interval_s)
			return paneltest_fail(error, "samples were lost for %.3g ms; lower rate_hz",
					      gap_s * 1e3);
		(*samples)[i] = recorder->rings[index][slot];
	}
	*wave = (struct paneltest_waveform){ .samples = *samples,
					     .count = size,
					     .start_s = -(double)recorder->before * interval_s,
					     .interval_s = interval_s };
	return 0;
}
