/* SPDX-License-Identifier: MIT */
/* An open scanner device, which nobody else reads. */
#pragma once

#include "scanner/spec.h"

/** A driver's own struct starts with this one. */
struct port {
	/* Gives the framer what has come, without blocking. Returns false if the device is gone. */
	bool (*read)(struct port *port, struct framer *framer);
	void (*free)(struct port *port);
	int fd;
};

/** Fails with EBUSY if another program has the device. `spec` has to outlive the port. */
struct port *port_open(const struct scanner_spec *spec, const char *path, struct error *err);

void port_close(struct port *port);
DEFINE_AUTO(struct port, port_close)

/* The drivers behind port_open(). */
struct port *keyboard_port_new(const struct scanner_spec *spec, int fd, const char *path,
			       struct error *err);
struct port *serial_port_new(const struct scanner_spec *spec, int fd, const char *path,
			     struct error *err);
