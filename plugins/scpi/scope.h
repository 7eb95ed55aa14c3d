/* SPDX-License-Identifier: MIT */
/* Single-shot captures on an oscilloscope, and steady readings made of them. */
#pragma once

#include "scpi/link.h"
#include "scpi/model.h"

#define SCOPE_INPUTS 4
#define SCOPE_VOLT_DIVISIONS 8

/** A capture in the terms of the front panel. */
struct scope_setup {
	size_t input_count;
	struct scope_input {
		int number;
		double division_v;
		double centre_v;
	} inputs[PANELTEST_CAPTURE_CHANNELS];
	double trigger_v; /* on inputs[0] */
	bool rising;
	double division_s;
	double centre_s; /* from the trigger */
	long depth;
	double from_s; /* the part that is wanted */
	double to_s;
};

struct scope_trace {
	float *samples;
	struct paneltest_waveform wave;
};

struct scope {
	struct link *link;
	const struct scope_model *model;
	int input_count; /* that the instrument has */
	struct scope_setup setup;
	bool armed;
	bool triggered;
	struct scope_trace traces[PANELTEST_CAPTURE_CHANNELS];
	size_t trace_count;
	struct paneltest_error missed; /* why the capture has no traces */
	struct scope_trace steady;
	double steady_range_v[SCOPE_INPUTS]; /* what suited the last reading; 0 before the first */
};

/** The number in "1" or "CH1", or 0 if `channel` names no input. */
int scope_input_number(const char *channel);

/** Starts afresh with the instrument of that identity. */
void scope_reset(struct scope *scope, const char *identity);

void scope_clear(struct scope *scope);

bool scope_arm(struct scope *scope, const struct paneltest_capture *capture);

bool scope_fetch(struct scope *scope, size_t index, struct paneltest_waveform *wave);

/** The mean of a forced capture. A capture that is under way is finished and kept first. */
double scope_read(struct scope *scope, int input);
