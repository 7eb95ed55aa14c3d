/* SPDX-License-Identifier: MIT */
/* Holds one fixture to the line rules. It blocks, so it belongs to the thread that tests. */
#pragma once

#include "routine/job.h"

struct warden;

struct warden *warden_new(const struct config *config, const struct fixture_config *fixture,
			  struct store *store);

void warden_free(struct warden *warden);
DEFINE_AUTO(struct warden, warden_free)

/** Says whether the records will be simulated ones, as one instrument can make them. */
void warden_set_simulated(struct warden *warden, bool simulated);

/** Looks at the fixture's history again. Fails if the fixture is stopped or the store is. */
bool warden_look(struct warden *warden, struct error *err);

/** Returns { stopped, due } as of the last look. */
json_t *warden_status(const struct warden *warden);

/** When the passing of time calls for another look. */
int64_t warden_next_look_us(const struct warden *warden);

/**
 * Decides whether a panel may be powered, and fills in the job's `admission`. A readable
 * `abort_fd` ends a wait for the MES.
 */
bool warden_admit(struct warden *warden, struct job *job, int abort_fd, struct error *err);

/** Lets a stopped fixture go on. */
bool warden_resume(struct warden *warden, struct error *err);

/**
 * Returns a refusal as it is stored. `details` may have fixture, code, scans, and a label with
 * serial, model and hw_code.
 */
json_t *warden_refusal(const struct config *config, const char *operator_name,
		       const json_t *details, const char *message);

/** Stores the refusal of a job, for one who has no service to do that. */
bool warden_store_refusal(struct warden *warden, const struct job *job, const char *message,
			  struct error *err);
