/* SPDX-License-Identifier: MIT */
/* Captures VDD and its current around a power edge, on one instrument or two. */
#pragma once

#include "station/cycle.h"

enum capture_edge {
	CAPTURE_RISE,
	CAPTURE_FALL
};

/** The longest sample interval at which a model's inrush peak can be trusted. */
double capture_inrush_interval_s(const struct profile *profile);

/** Starts to arm whatever the checks of that edge need, and returns at once. */
bool capture_begin(struct cycle *cycle, enum capture_edge edge);

/** Waits until the instruments are armed. The edge may come only after this. */
bool capture_await_armed(struct cycle *cycle);

/** Fetches the traces. One that cannot be had keeps its `problem` for the step that needs it. */
bool capture_fetch(struct cycle *cycle);

/**
 * Ends `step` in `error` unless the trace came, reaches from before the trigger to `until_s`, and
 * has samples at most `interval_s` apart.
 */
bool capture_is_usable(struct cycle *cycle, const char *step, const struct trace *trace,
		       double until_s, double interval_s);

/** Ends `step` in `error` if that part of a trace is clipped. */
bool capture_is_unclipped(struct cycle *cycle, const char *step, const struct trace *trace,
			  const struct waveform *part);

/** Puts a thinned copy of a trace on the record, in thousandths: mV or mA. */
void capture_keep(struct cycle *cycle, const struct trace *trace, const char *name,
		  const char *unit);
