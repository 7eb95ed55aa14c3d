/* SPDX-License-Identifier: MIT */
/* A DP832-class supply. Channel "1" is an output; "1:volts" and "1:amps" read it back. */
#pragma once

#include "scpi/link.h"
#include "scpi/model.h"

#define SUPPLY_CHANNELS "1 to 3 for an output, or such as 1:volts and 1:amps for its readback"

/** What a channel can do; 0 if there is none of that name. */
unsigned int supply_abilities(const char *channel);

double supply_read(struct link *link, const char *channel);

/** Sets an output, and waits until its voltage is there. */
bool supply_set(struct link *link, const struct model *model, const char *channel,
		const struct paneltest_supply *setting);
