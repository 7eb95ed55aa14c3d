/* SPDX-License-Identifier: MIT */
/*
 * An instrument that says what the input says, a line each time that a plugin waits for it. A line
 * that starts with "!" comes unasked. Every port leads to it, and sleeping takes no time.
 */
#pragma once

#include "common/port.h"
#include "fuzz.h"

/** Takes the replies from `input` from now on. */
void wire_attach(struct input *input);

/** Connects a port to it. */
void wire_open(struct port *port);

/** The last line that it has sent, without its end. */
const char *wire_last_line(void);

/** Asserts that a failed operation says why. Returns whether it succeeded. */
bool wire_succeeded(int status, struct paneltest_error *error);

/** Asserts that the samples can be read, and are no more than the `sent` bytes. */
void wire_check_waveform(const struct paneltest_waveform *wave, size_t sent);

/** A capture of two channels, "1" and "2". */
extern const struct paneltest_capture wire_capture;
