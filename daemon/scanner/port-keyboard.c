/* SPDX-License-Identifier: MIT */
/* A scanner in keyboard mode, through libevdev. */
#include <errno.h>
#include <libevdev/libevdev.h>
#include <time.h>
#include <xkbcommon/xkbcommon.h>

#include "base/clock.h"
#include "scanner/keys.h"
#include "scanner/port.h"

#define KEY_REPEATED 2

DEFINE_AUTO(struct libevdev, libevdev_free)

struct keyboard {
	struct port port;
	struct libevdev *device;
	struct keys keys;
};

/* Believes the kernel about which keys are down, so that no modifier can stick. */
static void adopt_keys(struct keyboard *self)
{
	self->keys = (struct keys){ .layout = self->keys.layout };
	for (unsigned int code = 0; code < LAYOUT_KEYS; code++)
		self->keys.down[code] = libevdev_get_event_value(self->device, EV_KEY, code) != 0;
}

static void recover_from_overflow(struct keyboard *self, struct framer *framer)
{
	struct input_event event;

	while (libevdev_next_event(self->device, LIBEVDEV_READ_FLAG_SYNC, &event) ==
	       LIBEVDEV_READ_STATUS_SYNC)
		;
	adopt_keys(self);
	framer_spoil(framer, "keys were lost because the station was too busy; scan again",
		     clock_now_us());
}

/* By the kernel's time stamps, so that a late reader neither splits scans nor joins them. */
static void take_key(struct keyboard *self, const struct input_event *event, struct framer *framer)
{
	int64_t at_us = (int64_t)event->input_event_sec * 1000000 + event->input_event_usec;
	int32_t character = keys_take(&self->keys, event->code, event->value != 0);
	char bytes[8] = { (char)character };

	if (character == KEYS_NOTHING)
		return;
	framer_expire(framer, at_us);
	if (character > KEYS_ASCII_MAX)
		xkb_keysym_to_utf8(xkb_utf32_to_keysym((uint32_t)character), bytes, sizeof(bytes));
	if (character == KEYS_UNKNOWN)
		framer_spoil(framer,
			     "the scan holds a key that types no text; set the scanner and the "
			     "station to the same layout",
			     at_us);
	for (const char *byte = bytes; *byte; byte++)
		framer_add(framer, *byte, at_us);
}

static bool read_keys(struct port *port, struct framer *framer)
{
	struct keyboard *self = (struct keyboard *)port;
	struct input_event event;
	int status;

	while ((status = libevdev_next_event(self->device, LIBEVDEV_READ_FLAG_NORMAL, &event)) >=
	       0) {
		if (status == LIBEVDEV_READ_STATUS_SYNC)
			recover_from_overflow(self, framer);
		else if (event.type == EV_KEY && event.value != KEY_REPEATED)
			take_key(self, &event, framer);
	}
	return status == -EAGAIN;
}

static void release(struct port *port)
{
	libevdev_free(((struct keyboard *)port)->device);
	free(port);
}

static bool take_device(struct libevdev **device, int fd, const char *path, struct error *err)
{
	if ((errno = -libevdev_new_from_fd(fd, device)) > 0)
		return error_errno(
			err, "%s is no input device (a serial port needs type = \"serial\")", path);
	if (!libevdev_has_event_code(*device, EV_KEY, KEY_1))
		return error_set(err, "%s is no keyboard; set the scanner to keyboard mode", path);
	if ((errno = -libevdev_set_clock_id(*device, CLOCK_MONOTONIC)) > 0)
		return error_errno(err, "cannot set the clock of %s", path);
	/* Or every scan would also be typed into the console or the active window. */
	if ((errno = -libevdev_grab(*device, LIBEVDEV_GRAB)) > 0)
		return error_errno(err, "cannot have %s to itself", path);
	return true;
}

struct port *keyboard_port_new(const struct scanner_spec *spec, int fd, const char *path,
			       struct error *err)
{
	AUTO(libevdev_free) struct libevdev *device = NULL;

	if (!take_device(&device, fd, path, err))
		return NULL;

	struct keyboard *self = xcalloc(1, sizeof(*self));

	*self = (struct keyboard){ { read_keys, release, fd },
				   STEAL(device),
				   { .layout = &spec->layout } };
	adopt_keys(self);
	return &self->port;
}
