/* SPDX-License-Identifier: MIT */
/* One connector of a DRM device, driven from two dumb buffers. */
#pragma once

#include <xf86drmMode.h>

#include "kms/pattern.h"
#include "paneltest-plugin.h"

struct buffer {
	uint32_t handle; /* 0 if there is none */
	uint32_t framebuffer;
	uint32_t pitch;
	size_t size;
	void *pixels;
};

/** Start with zeros and `fd`. */
struct output {
	int fd;
	uint32_t connector;
	uint32_t crtc; /* 0 while it is off */
	drmModeModeInfo mode;
	struct buffer buffers[2];
	size_t front;
};

/** Reads "WIDTHxHEIGHT", which leaves the clock 0, or the nine numbers of a modeline. */
bool mode_parse(const char *text, drmModeModeInfo *mode);

/** Finds a connector by the kernel's name for it, such as "eDP-1". */
int output_select(struct output *output, const char *name, struct paneltest_error *error);

/** Starts the signal with a pattern. A `wanted` of zeros means the display's preferred mode. */
int output_start(struct output *output, const drmModeModeInfo *wanted, struct pattern pattern,
		 struct paneltest_error *error);

/** Whether it has been started, and its picture is still the one that goes out. */
bool output_is_running(const struct output *output);

/** Changes the pattern of a running output between two frames. */
int output_flip(struct output *output, struct pattern pattern, struct paneltest_error *error);

/** Stops the connector's signal, whoever started it. */
int output_stop(struct output *output, struct paneltest_error *error);
