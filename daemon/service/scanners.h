/* SPDX-License-Identifier: MIT */
/* Runs the station file's scanners: their scans become requests, and their states status. */
#pragma once

#include "station/station.h"

struct scanners;

/** Follows the station's configuration through every reload. */
struct scanners *scanners_new(sd_event *event, struct station *station);

void scanners_free(struct scanners *scanners);
DEFINE_AUTO(struct scanners, scanners_free)
