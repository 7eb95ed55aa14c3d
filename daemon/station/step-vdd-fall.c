/* SPDX-License-Identifier: MIT */
#include "station/capture.h"
#include "station/steps.h"

#define STEP "vdd_fall"
#define HINT "check the fixture's discharge resistor"

bool step_vdd_fall(struct cycle *cycle)
{
	const struct limit *limit = &cycle->profile->sequence_ms[INTERVAL_VDD_FALL];
	const struct waveform *wave = &cycle->vdd_trace.wave;
	double max_s = limit->max / 1000;

	if (!record_wants(cycle->record, STEP))
		return true;
	if (!capture_fetch(cycle) ||
	    !capture_is_usable(cycle, STEP, &cycle->vdd_trace, max_s, max_s / 50) ||
	    !capture_is_unclipped(cycle, STEP, &cycle->vdd_trace, wave))
		return false;

	struct waveform before = waveform_slice(wave, -INFINITY, wave->start_s * 0.8);
	struct measurement fall = {
		.name = interval_name(INTERVAL_VDD_FALL),
		.value = waveform_transition_s(wave, waveform_mean(&before), 0) * 1000,
		.unit = "ms",
		.limit = limit,
		.fixture_fault = true,
	};

	if (isnan(fall.value))
		return record_reject(cycle->record, STEP, VERDICT_ERROR, STEP ".high",
				     "VDD did not fall to 10 %% within %g ms: " HINT, limit->max);
	return record_measure_as(cycle->record, STEP, &fall, NULL, HINT) &&
	       record_pass(cycle->record, STEP);
}
