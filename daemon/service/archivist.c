/* SPDX-License-Identifier: MIT */
#include "service/archivist.h"

#include <pthread.h>
#include <sys/eventfd.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "routine/rig.h"
#include "store/outbox.h"
#include "store/plain-log.h"

#define REFUSALS_WAITING_MAX 1000
#define ROUNDS_PER_CHECKPOINT 32
#define TRIM_EVERY_US 10000000
#define RETRY_US 5000000
/* Between the rounds of a long chore, tests get their turn at the store. */
#define PAUSE_US 5000

struct archivist {
	struct mailbox *mailbox;
	pthread_t thread;
	int bell;

	pthread_mutex_t lock; /* for these three */
	struct config *next_config;
	json_t *refusals;
	bool leaving;

	/* The thread's own. */
	struct config *config;
	struct store *store;
	char *log_directory;
	json_t *unstored; /* refusals */
	bool orphans_seen_to;
	bool trimming;
	int64_t trim_due_us;
	unsigned int rounds;
	struct error trouble;
};

/* Returns whether this is the last round. */
static bool take_orders(struct archivist *archivist)
{
	pthread_mutex_lock(&archivist->lock);

	bool leaving = archivist->leaving;

	if (json_array_size(archivist->unstored) < REFUSALS_WAITING_MAX)
		json_array_extend(archivist->unstored, archivist->refusals);
	json_array_clear(archivist->refusals);
	if (archivist->next_config) {
		config_unref(archivist->config);
		archivist->config = STEAL(archivist->next_config);
		archivist->trim_due_us = 0;
	}
	pthread_mutex_unlock(&archivist->lock);
	return leaving;
}

/* Each chore returns 1 if there is more to do, 0 if not, or -1. */

static int store_refusals(struct archivist *archivist, struct error *err)
{
	if (json_array_size(archivist->unstored) > 0 &&
	    !history_add_refusals(archivist->store, archivist->unstored, err))
		return -1;
	return json_array_clear(archivist->unstored);
}

/* No worker recovers the test of a fixture that has left the station file since. */
static int recover_orphans(struct archivist *archivist, struct error *err)
{
	if (archivist->orphans_seen_to)
		return 0;

	AUTO(json_decref) json_t *fixtures = store_unfinished(archivist->store, err);
	AUTO(free) struct fixture_config *former = xcalloc(1, sizeof(*former));
	struct error unused;

	for (size_t i = 0; i < json_array_size(fixtures); i++) {
		TEXT_COPY(former->name, json_get_text(json_array_get(fixtures, i), "fixture"));
		if (config_fixture(archivist->config, former->name, &unused))
			continue;

		AUTO(rig_free) struct rig *claim = rig_claim(archivist->config, former, &unused);

		store_set_policy(archivist->store, archivist->config->upkeep.min_free_mb,
				 sinks_policy(&archivist->config->sinks), false);
		if (claim && !store_recover(archivist->store, former->name, err))
			return -1;
	}
	archivist->orphans_seen_to = fixtures;
	return fixtures ? 0 : -1;
}

static int write_log(struct archivist *archivist, struct error *err)
{
	if (!archivist->config->upkeep.log)
		return 0;
	return plain_log_update(archivist->store, archivist->log_directory, err);
}

static int trim(struct archivist *archivist, struct error *err)
{
	const struct upkeep *upkeep = &archivist->config->upkeep;
	struct horizon horizon;

	if ((!upkeep->keep_days && !upkeep->keep_mb) || clock_now_us() < archivist->trim_due_us)
		return 0;

	int more = upkeep_trim(archivist->store, upkeep, clock_wall_us() / 1000, err);

	archivist->trimming |= more > 0;
	if (more != 0)
		return more;
	if (archivist->trimming && upkeep_horizon(archivist->store, &horizon, err))
		plain_log_trim(archivist->log_directory, &horizon);
	archivist->trimming = false;
	archivist->trim_due_us = clock_now_us() + TRIM_EVERY_US;
	return 0;
}

static int checkpoint(struct archivist *archivist, struct error *err)
{
	if (++archivist->rounds % ROUNDS_PER_CHECKPOINT != 0)
		return 0;
	return upkeep_checkpoint(archivist->store, err) ? 0 : -1;
}

static int count_backlog(struct archivist *archivist, struct error *err)
{
	json_t *status = outbox_status(archivist->store, err);

	if (status)
		mailbox_post(archivist->mailbox, status);
	return status ? 0 : -1;
}

/* Returns when the next round is due. One chore's trouble keeps no other from being done. */
static int64_t do_round(struct archivist *archivist)
{
	static int (*const chores[])(struct archivist *, struct error *) = {
		store_refusals, recover_orphans, count_backlog, write_log, trim, checkpoint,
	};
	struct error trouble = { 0 };
	int64_t due_us = CLOCK_NEVER;

	for (size_t i = 0; i < ARRAY_SIZE(chores); i++) {
		struct error err;
		int more = chores[i](archivist, &err);

		if (more != 0)
			due_us = clock_earlier(due_us,
					       clock_now_us() + (more > 0 ? PAUSE_US : RETRY_US));
		if (more < 0 && !trouble.text[0])
			trouble = err;
	}
	if (trouble.text[0] && !text_equal(trouble.text, archivist->trouble.text))
		log_say(LOG_WARNING, "%s; this is tried again", trouble.text);
	archivist->trouble = trouble;
	return due_us;
}

static void *work(void *data)
{
	struct archivist *archivist = data;
	bool leaving = take_orders(archivist);
	const struct config *config = archivist->config;
	AUTO(store_close) struct store *store =
		store_open(config->state_dir, true, &archivist->trouble);

	if (!store) {
		log_say(LOG_ERR, "%s", archivist->trouble.text);
		return NULL;
	}
	archivist->store = store;
	for (int64_t due_us = do_round(archivist); !leaving; due_us = do_round(archivist)) {
		eventfd_t rings;

		clock_poll(&(struct pollfd){ archivist->bell, POLLIN, 0 }, 1, due_us);
		eventfd_read(archivist->bell, &rings);
		leaving = take_orders(archivist);
	}
	return NULL;
}

struct archivist *archivist_new(struct config *config, struct mailbox *mailbox)
{
	struct archivist *archivist = xcalloc(1, sizeof(*archivist));

	pthread_mutex_init(&archivist->lock, NULL);
	archivist->mailbox = mailbox;
	archivist->config = config_ref(config);
	archivist->log_directory = xasprintf("%s/" PLAIN_LOG, config->state_dir);
	archivist->refusals = json_array();
	archivist->unstored = json_array();
	archivist->bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (archivist->bell < 0 || pthread_create(&archivist->thread, NULL, work, archivist) != 0)
		abort(); /* only for lack of memory or descriptors */
	return archivist;
}

void archivist_wake(struct archivist *archivist)
{
	eventfd_write(archivist->bell, 1);
}

static void unlock_and_wake(struct archivist *archivist)
{
	pthread_mutex_unlock(&archivist->lock);
	archivist_wake(archivist);
}

void archivist_free(struct archivist *archivist)
{
	pthread_mutex_lock(&archivist->lock);
	archivist->leaving = true;
	unlock_and_wake(archivist);
	pthread_join(archivist->thread, NULL);
	if (archivist->next_config)
		config_unref(archivist->next_config);
	config_unref(archivist->config);
	json_decref(archivist->refusals);
	json_decref(archivist->unstored);
	close(archivist->bell);
	free(archivist->log_directory);
	free(archivist);
}

void archivist_reconfigure(struct archivist *archivist, struct config *config)
{
	pthread_mutex_lock(&archivist->lock);
	if (archivist->next_config)
		config_unref(archivist->next_config);
	archivist->next_config = config_ref(config);
	unlock_and_wake(archivist);
}

void archivist_refuse(struct archivist *archivist, json_t *refusal)
{
	pthread_mutex_lock(&archivist->lock);
	if (json_array_size(archivist->refusals) < REFUSALS_WAITING_MAX)
		json_array_append(archivist->refusals, refusal);
	json_decref(refusal);
	unlock_and_wake(archivist);
}
