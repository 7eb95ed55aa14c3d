/* SPDX-License-Identifier: MIT */
/*
 * Yields, causes and capability; docs/results.md defines each figure. Only production records
 * count, and simulated ones are kept apart from real ones.
 */
#pragma once

#include "store/filter.h"

/** Each gives what the one before it does, and more. */
enum report_depth {
	REPORT_COUNTS,
	REPORT_MEASUREMENTS,
	REPORT_HISTOGRAMS,
};

/**
 * Returns a list, sorted by model and H/W code, of
 *
 *   model, hw_code, simulated, tests, pass, fail, error, aborted,
 *   first_tests, first_pass, first_pass_yield, panels, final_pass, final_yield (0 to 1, or null),
 *   causes and station_errors: [{ code, count }], the most frequent first,
 *   measurements: [{ name, pattern, unit, min, max, limits_changed, count, mean, sigma, lowest,
 *                    highest, cpk, histogram: { from, width, counts } }]
 */
json_t *report_make(struct store *store, const struct filter *filter, enum report_depth depth,
		    struct error *err);

/**
 * Returns the yield over time, in steps of `step_ms` from the filter's `since_ms`: a list, oldest
 * first and without empty steps, of { start, model, hw_code, simulated, pass, fail, first_tests,
 * first_pass }.
 */
json_t *report_trend(struct store *store, const struct filter *filter, int64_t step_ms,
		     struct error *err);
