/* SPDX-License-Identifier: MIT */
/* The live side of one fixture: its keeper, its DDC bus and its instruments. For one thread. */
#pragma once

#include "base/child.h"
#include "fixture/ddc.h"
#include "fixture/keeper.h"
#include "instrument/instrument.h"
#include "routine/job.h"

struct rig {
	const struct config *config;
	const struct fixture_config *fixture;
	int lock;
	struct child bench;
	struct keeper *keeper;
	struct ddc *ddc;
	struct instrument *instruments[INSTRUMENTS_MAX];
	struct paneltest_identity identities[INSTRUMENTS_MAX];
	struct paneltest_channel *channels; /* what the instruments say of each source */
	struct child guard;		    /* runs while a supply is on */
	bool supplies_are_off;		    /* for certain */
	struct day warned;		    /* when it last logged overdue calibrations */
	double vdd_zero_v;		    /* the probe's offset in the last power-on capture */
};

/** Claims a fixture, and starts nothing yet. Fails with EBUSY if another process has it. */
struct rig *rig_claim(const struct config *config, const struct fixture_config *fixture,
		      struct error *err);

/** Powers down, and ends the rig's processes. */
void rig_free(struct rig *rig);
DEFINE_AUTO(struct rig, rig_free)

/** Makes sure that every rail and then every supply is off, replacing a lost or faulty keeper. */
bool rig_secure(struct rig *rig, struct error *err);

/** Makes everything ready for a test, starting or reconnecting whatever is not. */
bool rig_prepare(struct rig *rig, const struct waiter *waiter, struct error *err);

/** On a simulated fixture, plugs in the job's panel. On a real one the operator has. */
bool rig_load_panel(struct rig *rig, const struct job *job, struct error *err);

/** On a simulated fixture, takes away the job's fault. */
void rig_unload_panel(struct rig *rig, const struct job *job);

/** Whether any part of the rig is simulated. */
bool rig_is_simulated(const struct rig *rig);

/** Returns the instruments as a record lists them. */
json_t *rig_describe_instruments(const struct rig *rig);
