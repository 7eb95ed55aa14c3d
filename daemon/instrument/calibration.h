/* SPDX-License-Identifier: MIT */
/* When an instrument was calibrated, and until when that holds. */
#pragma once

#include <stdint.h>

#include "base/conf.h"
#include "base/json.h"

/** A day as YYYY-MM-DD, which sorts as text; "" if it is not known. */
struct day {
	char text[sizeof("2026-01-31")];
};

struct calibration {
	struct day done;
	struct day due; /* the last on which it holds */
};

/** The day in the station's time zone. */
struct day day_of(int64_t wall_us);

/** Reads the keys `calibrated` and `calibration_due` of an instrument. */
void calibration_read(conf_node *instrument, struct calibration *calibration);

/** Whether it still holds, as one without a date does. If not, the error says since when. */
bool calibration_holds(const struct calibration *calibration, const char *instrument,
		       struct day today, struct error *err);

/** Returns its fields for an instrument's entry on a record. */
json_t *calibration_to_json(const struct calibration *calibration, struct day today);
