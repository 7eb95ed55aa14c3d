/* SPDX-License-Identifier: MIT */
/* Measuring a simulated fixture over SCPI, on the instruments that its bench emulates. */
#pragma once

#include "instrument/spec.h"

/**
 * If the fixture has the key `sim_scope`, adds that oscilloscope, the meter and the supply of the
 * bench at `socket`, and moves the electrical quantities over to them.
 */
void emulated_instruments_read(conf_node *fixture, const char *socket,
			       struct instrument_setup *setup);
