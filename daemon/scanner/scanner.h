/* SPDX-License-Identifier: MIT */
/* One scanner on an event loop. While it is unplugged, inotify waits for it. */
#pragma once

#include <systemd/sd-event.h>

#include "base/json.h"
#include "scanner/spec.h"

struct scanner;

/** These run on the loop, never within a call to the scanner, and may not free it. */
struct scanner_listener {
	struct scan_sink sink;
	void (*changed)(void *context); /* its status has; it gets the sink's context */
};

/** Copies `spec`, and connects once the loop runs. */
struct scanner *scanner_new(sd_event *event, const struct scanner_spec *spec,
			    const struct scanner_listener *listener);

void scanner_free(struct scanner *scanner);

/** The settings that it was made with. */
const struct scanner_spec *scanner_spec(const struct scanner *scanner);

/** Returns `name`, `type`, `fixture`, `state`, `device` and `reason`. */
json_t *scanner_status(const struct scanner *scanner);
