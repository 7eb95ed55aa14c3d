/* SPDX-License-Identifier: MIT */
/*
 * Which checks a panel needs, and what each needs of the fixture. A check runs or is waived by
 * name; there is no third way. Each is a step on the record.
 */
#pragma once

#include "result/record.h"
#include "station/fixture-config.h"

/** Reads a fixture's list `waive`, and refuses a fixture that could test no panel at all. */
void checks_read_waivers(conf_node *node, struct fixture_config *fixture);

/** Whether the fixture has the equipment for every check of the model that is not waived. */
bool checks_possible(const struct fixture_config *fixture, const struct profile *profile,
		     struct error *err);

/** Plans the model's checks on a record. */
void checks_plan(const struct fixture_config *fixture, const struct profile *profile,
		 struct record *record);

/** Whether the check of that name is waived. */
bool checks_waived(const struct fixture_config *fixture, const char *name);
