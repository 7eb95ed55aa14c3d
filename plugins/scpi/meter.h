/* SPDX-License-Identifier: MIT */
/* Readings of a 34461A-class multimeter. A channel is a function, or "FUNCTION:RANGE". */
#pragma once

#include "scpi/link.h"

#define METER_CHANNELS "dc_volts, ac_volts, dc_amps, ac_amps or frequency, with :RANGE if need be"

struct meter {
	struct link *link;
	double nplc;
	char configured[PANELTEST_NAME_SIZE]; /* the channel that it is set up for, or "" */
};

bool meter_has_channel(const char *channel);

double meter_read(struct meter *meter, const char *channel);
