/* SPDX-License-Identifier: MIT */
/* Finds the devices that can be scanners, from sysfs alone: none is opened. */
#pragma once

#include "base/json.h"
#include "scanner/spec.h"

/** Returns the keyboards or the USB serial ports, each with `device`, `usb_id` and `name`. */
json_t *scanner_list(enum scanner_type type);

/** Finds the device node that `spec` means. It has to mean exactly one. */
bool scanner_locate(const struct scanner_spec *spec, char path[SCANNER_PATH_SIZE],
		    struct error *err);
