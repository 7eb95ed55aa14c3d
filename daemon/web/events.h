/* SPDX-License-Identifier: MIT */
/* The station's events as server-sent events, with a heartbeat while anybody listens. */
#pragma once

#include "web/server.h"

struct events;

struct events *events_new(sd_event *event);

/** Every stream has to have closed. */
void events_free(struct events *events);

/** Answers with a stream that begins with `first`, and takes that over. */
void events_subscribe(struct events *events, struct exchange *exchange, json_t *first);

/** Sends an event to every stream. One that has fallen too far behind is dropped. */
void events_send(struct events *events, const json_t *event);
