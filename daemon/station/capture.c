/* SPDX-License-Identifier: MIT */
#include "station/capture.h"

#include "base/text.h"

#define SAMPLES_PER_PULSE 10
#define KEPT_POINTS 200

double capture_inrush_interval_s(const struct profile *profile)
{
	return profile->limits.inrush_pulse_us / 1e6 / SAMPLES_PER_PULSE;
}

static struct instrument *instrument_of(const struct cycle *cycle, const struct trace *trace)
{
	return cycle->rig->instruments[trace->source->instrument];
}

static bool share_instrument(const struct cycle *cycle)
{
	return cycle->vdd_trace.source && cycle->idd_trace.source &&
	       instrument_of(cycle, &cycle->vdd_trace) == instrument_of(cycle, &cycle->idd_trace);
}

/* The first channel is the trigger. An inverting probe turns range and slope around. */
static void add_channel(struct paneltest_capture *capture, struct trace *trace, double highest,
			double trigger_level)
{
	const struct source *source = trace->source;
	double low = source_raw(source, -0.1 * highest);
	double high = source_raw(source, highest);

	trace->index = capture->channel_count++;
	TEXT_COPY(capture->channels[trace->index].name, source->channel);
	capture->channels[trace->index].low = fmin(low, high);
	capture->channels[trace->index].high = fmax(low, high);
	if (trace->index == 0) {
		capture->trigger_level = source_raw(source, trigger_level);
		capture->trigger_rising ^= source->scale < 0;
	}
}

static struct paneltest_capture window_of(const struct profile *profile, enum capture_edge edge)
{
	double settle_s = profile_vdd_settle_ms(profile) / 1000;
	double fall_s = profile->sequence_ms[INTERVAL_VDD_FALL].max / 1000;

	if (edge == CAPTURE_FALL)
		return (struct paneltest_capture){ .before_s = fall_s / 2,
						   .after_s = fall_s,
						   .interval_s = fall_s / 1000 };
	return (struct paneltest_capture){ .trigger_rising = true,
					   .before_s = settle_s * 0.3,
					   .after_s = settle_s * 2,
					   .interval_s = capture_inrush_interval_s(profile) / 2 };
}

static const char *first_step_of(const struct cycle *cycle, const struct trace *trace)
{
	if (trace == &cycle->idd_trace)
		return "inrush";
	if (record_wants(cycle->record, "vdd_rise"))
		return "vdd_rise";
	return record_wants(cycle->record, "ripple") ? "ripple" : "vdd_fall";
}

static bool begin_arming(struct cycle *cycle, const struct trace *trace,
			 const struct host_request *request)
{
	struct error err;

	return !trace->source || trace->index > 0 ||
	       instrument_begin(instrument_of(cycle, trace), request, &err) ||
	       cycle_blame_instrument(cycle, first_step_of(cycle, trace), &err);
}

bool capture_begin(struct cycle *cycle, enum capture_edge edge)
{
	const struct electrical_limits *limits = &cycle->profile->limits;
	const struct record *record = cycle->record;
	struct host_request for_vdd = { HOST_ARM, .capture = window_of(cycle->profile, edge) };
	struct host_request for_idd = for_vdd;
	bool rise = edge == CAPTURE_RISE;

	cycle_clear(cycle);
	if (rise && record_wants(record, "inrush"))
		cycle->idd_trace.source = cycle_source(cycle, "idd_waveform");
	/* VDD is the surer trigger, so it serves the inrush even where its own checks are waived.
	 */
	if (rise ? record_wants(record, "vdd_rise") || record_wants(record, "ripple") ||
			    record_wants(record, "inrush")
		 : record_wants(record, "vdd_fall"))
		cycle->vdd_trace.source = cycle_source(cycle, "vdd_waveform");

	if (cycle->vdd_trace.source)
		add_channel(&for_vdd.capture, &cycle->vdd_trace, limits->vdd_absolute_max_v * 1.1,
			    limits->vdd_v.min * (rise ? 0.2 : 0.8));
	if (cycle->idd_trace.source)
		add_channel(share_instrument(cycle) ? &for_vdd.capture : &for_idd.capture,
			    &cycle->idd_trace, limits->inrush_ma.max * 1.5 / 1000,
			    limits->idd_ma.min / 1000);
	return begin_arming(cycle, &cycle->vdd_trace, &for_vdd) &&
	       begin_arming(cycle, &cycle->idd_trace, &for_idd);
}

static bool await_armed(struct cycle *cycle, struct trace *trace)
{
	struct host_reply reply;
	struct error err;

	if (!trace->source || trace->index > 0 || trace->awaited)
		return true;
	trace->awaited = true;
	return instrument_finish(instrument_of(cycle, trace), &reply, &cycle->waiter, &err) ||
	       cycle_blame_instrument(cycle, first_step_of(cycle, trace), &err);
}

bool capture_await_armed(struct cycle *cycle)
{
	return await_armed(cycle, &cycle->vdd_trace) && await_armed(cycle, &cycle->idd_trace);
}

static bool fetch(struct cycle *cycle, struct trace *trace)
{
	if (!trace->source ||
	    instrument_fetch(instrument_of(cycle, trace), trace->index, trace->source, &trace->wave,
			     &cycle->waiter, &trace->problem))
		return true;
	/* A plugin's own refusal may be a missed trigger, which a shorted panel would explain. */
	return (trace->problem.errnum == 0 && !cycle->interrupted) ||
	       cycle_blame_instrument(cycle, first_step_of(cycle, trace), &trace->problem);
}

bool capture_fetch(struct cycle *cycle)
{
	if (!fetch(cycle, &cycle->vdd_trace))
		return false;
	if (share_instrument(cycle) && cycle->vdd_trace.wave.count == 0) {
		cycle->idd_trace.problem = cycle->vdd_trace.problem;
		return true;
	}
	return fetch(cycle, &cycle->idd_trace);
}

bool capture_is_usable(struct cycle *cycle, const char *step, const struct trace *trace,
		       double until_s, double interval_s)
{
	const struct waveform *wave = &trace->wave;

	if (wave->count == 0)
		return cycle_blame_instrument(cycle, step, &trace->problem);
	if (wave->interval_s > interval_s * 1.001)
		return record_reject(
			cycle->record, step, VERDICT_ERROR, "instrument.coarse",
			"%s has a sample every %.3g us, but this check needs one every "
			"%.3g us; use a faster instrument or setting",
			trace->source->quantity, wave->interval_s * 1e6, interval_s * 1e6);
	if (wave->start_s >= 0 || waveform_end_s(wave) < until_s - 2 * wave->interval_s)
		return record_reject(
			cycle->record, step, VERDICT_ERROR, "instrument.window",
			"%s covers %.3g to %.3g ms, but this check needs it from before "
			"the trigger to %.3g ms",
			trace->source->quantity, wave->start_s * 1e3, waveform_end_s(wave) * 1e3,
			until_s * 1e3);
	return true;
}

bool capture_is_unclipped(struct cycle *cycle, const char *step, const struct trace *trace,
			  const struct waveform *part)
{
	return !waveform_is_clipped(part) ||
	       record_reject(cycle->record, step, VERDICT_ERROR, "instrument.clipped",
			     "%s is clipped by its range of %.3g to %.3g; widen the range",
			     trace->source->quantity, part->range_min, part->range_max);
}

void capture_keep(struct cycle *cycle, const struct trace *trace, const char *name,
		  const char *unit)
{
	if (trace->wave.count == 0)
		return;

	json_t *kept = json_pack("{ss ss}", "name", name, "unit", unit);

	json_object_update_new(kept, waveform_thin(&trace->wave, KEPT_POINTS, 1000));
	record_append(cycle->record, "traces", kept);
}
