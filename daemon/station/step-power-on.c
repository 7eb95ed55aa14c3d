/* SPDX-License-Identifier: MIT */
/* The power-on capture. The ramp is judged first: an inrush on a wrong ramp says nothing. */
#include "station/capture.h"
#include "station/steps.h"

static double settle_s(const struct cycle *cycle)
{
	return profile_vdd_settle_ms(cycle->profile) / 1000;
}

/* The end of the capture, where VDD has long settled. */
static struct waveform settled_vdd(const struct cycle *cycle)
{
	return waveform_slice(&cycle->vdd_trace.wave, 1.6 * settle_s(cycle), 2 * settle_s(cycle));
}

static bool vdd_trace_is_good(struct cycle *cycle, const char *step)
{
	/* Ten samples on the fastest ramp allowed. */
	double interval_s =
		fmax(cycle->profile->sequence_ms[INTERVAL_VDD_RISE].min, 0.1) / 1000 / 10;

	return capture_is_usable(cycle, step, &cycle->vdd_trace, 2 * settle_s(cycle), interval_s) &&
	       capture_is_unclipped(cycle, step, &cycle->vdd_trace, &cycle->vdd_trace.wave);
}

static bool judge_rise(struct cycle *cycle)
{
	if (!record_wants(cycle->record, "vdd_rise"))
		return true;
	if (!vdd_trace_is_good(cycle, "vdd_rise"))
		return false;

	struct waveform settled = settled_vdd(cycle);

	cycle->vdd_rise_ms =
		waveform_transition_s(&cycle->vdd_trace.wave, 0, waveform_mean(&settled)) * 1000;

	struct measurement rise = { .name = interval_name(INTERVAL_VDD_RISE),
				    .value = cycle->vdd_rise_ms,
				    .unit = "ms",
				    .limit = &cycle->profile->sequence_ms[INTERVAL_VDD_RISE],
				    .fixture_fault = true };

	return record_measure_as(cycle->record, "vdd_rise", &rise, NULL,
				 "check the fixture's VDD switch") &&
	       record_pass(cycle->record, "vdd_rise");
}

static bool judge_ripple(struct cycle *cycle)
{
	if (!record_wants(cycle->record, "ripple"))
		return true;
	if (!vdd_trace_is_good(cycle, "ripple"))
		return false;

	struct waveform settled = settled_vdd(cycle);
	struct measurement ripple = { .name = "vdd_ripple",
				      .value = waveform_ripple(&settled) * 1000,
				      .unit = "mV",
				      .limit = &cycle->profile->limits.ripple_mv,
				      .fixture_fault = true };

	return record_measure_as(cycle->record, "ripple", &ripple, NULL,
				 "check the fixture's supply") &&
	       record_pass(cycle->record, "ripple");
}

static bool judge_inrush(struct cycle *cycle)
{
	const struct trace *trace = &cycle->idd_trace;

	if (!record_wants(cycle->record, "inrush"))
		return true;
	if (!capture_is_usable(cycle, "inrush", trace, settle_s(cycle),
			       capture_inrush_interval_s(cycle->profile)))
		return false;

	struct waveform inrush = waveform_slice(&trace->wave, -INFINITY, settle_s(cycle));
	struct measurement peak = { .name = "inrush_peak",
				    .value = waveform_peak(&inrush).value * 1000,
				    .unit = "mA",
				    .limit = &cycle->profile->limits.inrush_ma };

	/* Clipping hides how high the peak was, but not that it was too high. */
	if (measurement_standing(&peak) != STANDING_HIGH &&
	    !capture_is_unclipped(cycle, "inrush", trace, &inrush))
		return false;
	return record_measure(cycle->record, "inrush", &peak) &&
	       record_pass(cycle->record, "inrush");
}

bool step_power_on(struct cycle *cycle)
{
	return judge_rise(cycle) && judge_ripple(cycle) && judge_inrush(cycle);
}
