/* SPDX-License-Identifier: MIT */
/* Looks for what is wrong in a configuration that reads well. No device is touched. */
#pragma once

#include "base/findings.h"
#include "station/config.h"

/** Loads each plugin of a fixture, and holds its channels against what the profiles need. */
void review_fixture(const struct config *config, const struct fixture_config *fixture,
		    struct findings *findings);
