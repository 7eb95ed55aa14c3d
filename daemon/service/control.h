/* SPDX-License-Identifier: MIT */
/* The Unix socket behind paneltestctl: a line of JSON for each request, reply and event. */
#pragma once

#include "service/reload.h"
#include "station/station.h"

#define CONTROL_SOCKET "control.sock"

struct control;

/** Listens in the state directory. */
struct control *control_new(sd_event *event, struct station *station, struct reload *reload,
			    struct error *err);

void control_free(struct control *control);
DEFINE_AUTO(struct control, control_free)
