/* SPDX-License-Identifier: MIT */
/*
 * The thread that does the store's chores, so that neither the loop nor a test has to: refusals,
 * the plain log, checkpoints, retention, and counting the sinks' backlog. It works when it is
 * woken.
 */
#pragma once

#include "base/mailbox.h"
#include "config/config.h"

struct archivist;

/** Posts what outbox_status() gives to `mailbox` after each round of work. */
struct archivist *archivist_new(struct config *config, struct mailbox *mailbox);

/** Lets it finish its round. */
void archivist_free(struct archivist *archivist);

/** Changes to another configuration with the same state directory. */
void archivist_reconfigure(struct archivist *archivist, struct config *config);

/** Has a refusal stored, and takes it over. */
void archivist_refuse(struct archivist *archivist, json_t *refusal);

/** Says that the store has changed. */
void archivist_wake(struct archivist *archivist);
