/* SPDX-License-Identifier: MIT */
/* Tells systemd and the journal how the station is doing. */
#pragma once

#include "station/station.h"

struct supervisor;

struct supervisor *supervisor_new(sd_event *event, struct station *station);

void supervisor_free(struct supervisor *supervisor);
DEFINE_AUTO(struct supervisor, supervisor_free)
