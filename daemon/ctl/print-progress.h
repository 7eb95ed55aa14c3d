/* SPDX-License-Identifier: MIT */
/* Prompts and the progress of a long test, as text. */
#pragma once

#include <stdbool.h>

#include "base/json.h"

/** What print_progress() has on standard error. Start with zeros. */
struct progress_display {
	json_t *shown;
	bool line_is_open;
};

/** Shows what is new in a test's progress. `how` says how a prompt is answered. */
void print_progress(struct progress_display *display, const json_t *progress, const char *how);

/** Ends the display, so that other output can follow. */
void print_progress_end(struct progress_display *display);

/** Prints the plan, the prompt and the cycle count of a fixture's status, within its line. */
void print_plan_status(const json_t *fixture);
