/* SPDX-License-Identifier: MIT */
/*
 * Results for the demo's visitor to look at. A second simulated station tests them, into a store
 * of its own, so they neither occupy the demo's fixtures nor count among its results.
 */
#pragma once

#include "station/station.h"

struct samples;

/** Tests nothing yet. Publishes its progress in the status of `demo`, as `samples`. */
struct samples *samples_new(sd_event *event, struct station *demo);

/** Aborts the samples that are under test. */
void samples_free(struct samples *samples);

/** Starts the tests, the first time. Returns their state directory. */
const char *samples_open(struct samples *samples, struct error *err);
