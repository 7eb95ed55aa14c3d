/* SPDX-License-Identifier: MIT */
#include "mes/delivery.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "mes/format.h"

static const struct transport *const transports[] = {
	[SINK_FILE] = &transport_file,
	[SINK_HTTP] = &transport_http,
#ifdef HAVE_PROTON
	[SINK_AMQP] = &transport_amqp,
#endif
};

struct delivery delivery_start(const struct sink *sink, struct store *store)
{
	return (struct delivery){ store, transports[sink->type], .channel.sink = sink,
				  .backoff = { sink->retry_min_s, sink->retry_max_s, 0 } };
}

void delivery_hang_up(struct delivery *delivery)
{
	if (delivery->channel.connection)
		delivery->transport->hang_up(STEAL(delivery->channel.connection));
}

json_t *delivery_probe(struct delivery *delivery)
{
	struct error finding;
	bool good = delivery->transport->probe(&delivery->channel, &finding);

	return json_pack("{sb ss}", "ok", good, "message", finding.text);
}

static enum progress stall(struct delivery *delivery, const struct error *err)
{
	const char *name = delivery->channel.sink->name;
	double chance = (double)(clock_now_us() % 1000) / 1000;
	struct error unused; /* the log has it */

	if (!text_equal(err->text, delivery->trouble.text))
		log_say(LOG_WARNING, "sink %s: results wait: %s", name, err->text);
	delivery->trouble = *err;
	delivery->due_us = clock_now_us() + backoff_fail(&delivery->backoff,
							 delivery->channel.retry_after_s, chance);
	outbox_stalled(delivery->store, name, err->text, &unused);
	return PROGRESS_STALLED;
}

static enum receipt offer(struct delivery *delivery, const json_t *record, struct error *err)
{
	if (!json_is_object(record)) {
		error_set(err, "the stored record is damaged");
		return RECEIPT_REJECTED;
	}
	/* The sink may have allowed them when the record was queued. */
	if (json_is_true(json_object_get(record, "simulated")) &&
	    !delivery->channel.sink->simulated) {
		error_set(err, "the sink takes no simulated records");
		return RECEIPT_REJECTED;
	}

	AUTO(free) char *body = format_record(delivery->channel.sink, record);

	return delivery->transport->send(&delivery->channel, record, body, err);
}

enum progress delivery_step(struct delivery *delivery)
{
	const char *name = delivery->channel.sink->name;
	AUTO(json_decref) json_t *record = NULL;
	struct error reason;
	struct error err;
	char id[OUTBOX_ID_SIZE] = "";

	delivery->channel.retry_after_s = 0;
	if (!outbox_first(delivery->store, name, id, &record, &err))
		return stall(delivery, &err);
	if (!record)
		return PROGRESS_DONE;

	/* While the disk is full, the receiver is not to get the same record over and over. */
	enum receipt receipt =
		text_equal(id, delivery->taken) ? RECEIPT_TAKEN : offer(delivery, record, &reason);

	if (receipt == RECEIPT_LATER)
		return stall(delivery, &reason);
	if (receipt == RECEIPT_TAKEN)
		TEXT_COPY(delivery->taken, id);
	if (!(receipt == RECEIPT_TAKEN ? outbox_delivered(delivery->store, name, id, &err)
				       : outbox_park(delivery->store, name, id, reason.text, &err)))
		return stall(delivery, &err);
	if (receipt == RECEIPT_REJECTED)
		log_say(LOG_ERR, "sink %s: record %s is parked: %s", name, id, reason.text);
	if (delivery->trouble.text[0])
		log_say(LOG_INFO, "sink %s: results go out again", name);
	delivery->trouble.text[0] = '\0';
	delivery->backoff.wait_s = 0;
	delivery->taken[0] = '\0';
	return PROGRESS_MADE;
}
