/* SPDX-License-Identifier: MIT */
/* Carries JSON messages from any thread to the one that runs an event loop, in order. */
#pragma once

#include <systemd/sd-event.h>

#include "base/json.h"

struct mailbox;

/** `deliver` runs on the loop, and may not free the mailbox. */
struct mailbox *mailbox_new(sd_event *event, void (*deliver)(void *context, json_t *message),
			    void *context);

/** Drops what is undelivered. No thread may post any more. */
void mailbox_free(struct mailbox *mailbox);

/** Takes over `message`. The sender must keep no reference into it. */
void mailbox_post(struct mailbox *mailbox, json_t *message);
