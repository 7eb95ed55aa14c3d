/* SPDX-License-Identifier: MIT */
/* A real station with two fixtures, whose workers only pretend to test. */
#pragma once

#include "station/station.h"

struct stage {
	sd_event *event;
	struct station *station;
};

/** Returns a fresh station that is ready. Its empty database is in ./fuzz-state. */
struct stage stage_new(void);

/** Lets the station hear what its workers have to say. */
void stage_settle(const struct stage *stage);

void stage_free(struct stage *stage);

/** Asserts that a reply says whether it is `ok`, and if not, why. Returns `ok`. */
bool assert_reply(const json_t *reply);
