/* SPDX-License-Identifier: MIT */
/* The bench's SCPI instruments, each on a free port of the loopback interface. */
#pragma once

#include "sim/bench.h"

struct emulator_rack;

/**
 * Serves them, and writes the address of each into a file named `socket`, a dot, and its name.
 * Where there is no loopback interface, there are no such files.
 */
struct emulator_rack *emulator_rack_new(sd_event *event, struct bench *bench, const char *socket);

void emulator_rack_free(struct emulator_rack *rack);

/** Whether an output of the supply is on. */
bool emulator_rack_is_supplying(const struct emulator_rack *rack);
