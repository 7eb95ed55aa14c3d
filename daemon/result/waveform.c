/* SPDX-License-Identifier: MIT */
#include "result/waveform.h"

#include <math.h>

static double time_of(const struct waveform *wave, double index)
{
	return wave->start_s + index * wave->interval_s;
}

static float lower(float a, float b)
{
	return a < b ? a : b;
}

static float higher(float a, float b)
{
	return a > b ? a : b;
}

/* The median of a sample and its neighbours: it drops a glitch and leaves a slope as it is. */
static float steady(const struct waveform *wave, size_t index)
{
	const float *at = &wave->samples[index];

	return higher(lower(at[-1], at[0]), lower(higher(at[-1], at[0]), at[1]));
}

struct waveform waveform_slice(const struct waveform *wave, double from_s, double to_s)
{
	double count = (double)wave->count;
	double first = fmin(fmax(ceil((from_s - wave->start_s) / wave->interval_s), 0), count);
	double end = fmin(fmax(floor((to_s - wave->start_s) / wave->interval_s) + 1, first), count);
	struct waveform part = *wave;

	part.samples += (size_t)first;
	part.count = (size_t)(end - first);
	part.start_s = time_of(wave, first);
	return part;
}

double waveform_end_s(const struct waveform *wave)
{
	return time_of(wave, (double)wave->count - 1);
}

bool waveform_is_clipped(const struct waveform *wave)
{
	for (size_t i = 1; i + 1 < wave->count; i++)
		if (steady(wave, i) >= (float)wave->range_max ||
		    steady(wave, i) <= (float)wave->range_min)
			return true;
	return false;
}

double waveform_mean(const struct waveform *wave)
{
	double sum = 0;

	for (size_t i = 0; i < wave->count; i++)
		sum += wave->samples[i];
	return wave->count ? sum / (double)wave->count : NAN;
}

struct waveform_peak waveform_peak(const struct waveform *wave)
{
	struct waveform_peak peak = { NAN, NAN };

	for (size_t i = 1; i + 1 < wave->count; i++)
		if (i == 1 || steady(wave, i) > peak.value)
			peak = (struct waveform_peak){ steady(wave, i), time_of(wave, (double)i) };
	return peak;
}

double waveform_ripple(const struct waveform *wave)
{
	float lowest = INFINITY;

	for (size_t i = 1; i + 1 < wave->count; i++)
		lowest = lower(lowest, steady(wave, i));
	return waveform_peak(wave).value - lowest;
}

double waveform_transition_s(const struct waveform *wave, double from, double to)
{
	double left_10 = NAN;

	for (size_t i = 2; i + 1 < wave->count; i++) {
		double before = (steady(wave, i - 1) - from) / (to - from);
		double now = (steady(wave, i) - from) / (to - from);

		if (before < 0.1 && now >= 0.1)
			left_10 = (double)i - (now - 0.1) / (now - before);
		if (before < 0.9 && now >= 0.9)
			return ((double)i - (now - 0.9) / (now - before) - left_10) *
			       wave->interval_s;
	}
	return NAN;
}

json_t *waveform_thin(const struct waveform *wave, size_t points, double scale)
{
	size_t stretch = (2 * wave->count + points - 1) / points;
	json_t *values = json_array();

	stretch = stretch < 2 ? 2 : stretch;
	for (size_t start = 0; start < wave->count; start += stretch) {
		size_t low = start;
		size_t high = start;

		for (size_t i = start; i < start + stretch && i < wave->count; i++) {
			low = wave->samples[i] < wave->samples[low] ? i : low;
			high = wave->samples[i] > wave->samples[high] ? i : high;
		}
		json_array_append_new(
			values,
			json_from_number(round(wave->samples[low < high ? low : high] * scale)));
		json_array_append_new(
			values,
			json_from_number(round(wave->samples[low < high ? high : low] * scale)));
	}
	return json_pack("{sf sf so}", "start_ms", wave->start_s * 1e3, "interval_ms",
			 wave->interval_s * 1e3 * (double)stretch / 2, "values", values);
}
