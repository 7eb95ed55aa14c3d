/* SPDX-License-Identifier: MIT */
/* What an operator sees and touches on a fixture: lamps, buzzer, start button and lid. */
#pragma once

#include "routine/cycle.h"

/** Puts the lamps out. Like the next two, it does nothing without a rig or its keeper. */
void controls_show_nothing(struct rig *rig);

/** Shows that a test is running. */
void controls_show_busy(struct rig *rig);

/** Shows and sounds a verdict. */
void controls_show_verdict(struct rig *rig, enum verdict verdict);

/**
 * Waits for the start button, if there is one, and then dates `job` from the press. Refuses an open
 * lid. The rig has to be prepared, and `hooks` complete.
 */
bool controls_await_start(struct rig *rig, struct job *job, const struct test_hooks *hooks,
			  struct error *err);
