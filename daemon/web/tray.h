/* SPDX-License-Identifier: MIT */
/* Simulated panels to put on a simulated fixture: good ones, a mislabelled one, and each fault. */
#pragma once

#include "station/station.h"

/** Returns the panels, each with `name`, `kind`, `model` and `hw_code`. None on a real station. */
json_t *tray_list(const struct config *config);

/** Scans the panel `name` under a new serial, and returns the reply. `plan` may be NULL. */
json_t *tray_put(struct station *station, const char *name, const char *fixture, const char *plan);
