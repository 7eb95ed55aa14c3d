/* SPDX-License-Identifier: MIT */
#include "service/dispatch.h"

#include <sys/inotify.h>

#include "base/log.h"
#include "base/text.h"
#include "service/archivist.h"
#include "service/couriers.h"
#include "station/warden.h"
#include "store/shared-file.h"

struct dispatch {
	struct station *station;
	struct mailbox *mailbox;
	struct archivist *archivist;
	struct couriers *couriers;
	sd_event_source *bell; /* NULL if it cannot be heard */
	char operator_name[NAME_SIZE];
};

static void on_news(struct dispatch *dispatch)
{
	couriers_wake(dispatch->couriers);
	archivist_wake(dispatch->archivist);
}

static int on_bell(sd_event_source *source UNUSED, const struct inotify_event *event UNUSED,
		   void *dispatch)
{
	on_news(dispatch);
	return 0;
}

static void on_courier_news(void *dispatch)
{
	archivist_wake(((struct dispatch *)dispatch)->archivist);
}

static void on_backlog(void *data, json_t *status)
{
	struct dispatch *dispatch = data;
	json_t *sink;
	size_t i;

	sinks_complete_status(&station_config(dispatch->station)->sinks, status);
	json_array_foreach(status, i, sink) {
		const char *trouble =
			couriers_trouble(dispatch->couriers, json_get_text(sink, "name"));

		if (trouble)
			json_object_set_new(sink, "error", json_string(trouble));
	}
	station_publish(dispatch->station, "mes", json_incref(status));
}

static void on_event(void *data, const json_t *event)
{
	struct dispatch *dispatch = data;
	struct config *config = station_config(dispatch->station);
	const char *kind = json_get_text(event, "event");

	if (text_equal(kind, "refused")) {
		archivist_refuse(dispatch->archivist,
				 warden_refusal(config, dispatch->operator_name, event,
						json_get_text(event, "message")));
	} else if (text_equal(kind, "operator")) {
		TEXT_COPY(dispatch->operator_name, json_get_text(event, "name"));
	} else if (text_equal(kind, "reconfigured")) {
		archivist_reconfigure(dispatch->archivist, config);
		couriers_employ(dispatch->couriers, &config->sinks);
	} else if (text_equal(kind, "result") ||
		   (!dispatch->bell && text_equal(kind, "readiness"))) {
		/* A bell whose file has been deleted falls silent without a word. */
		on_news(dispatch);
	}
}

static void listen_for_bell(struct dispatch *dispatch, sd_event *event, const char *state_dir)
{
	AUTO(free) char *path = xasprintf("%s/" STORE_BELL, state_dir);
	struct error err;

	if (shared_file_create(path) &&
	    (errno = -sd_event_add_inotify(event, &dispatch->bell, path, IN_CLOSE_WRITE, on_bell,
					   dispatch)) <= 0)
		return;
	error_errno(&err, "cannot watch %s", path);
	log_say(LOG_WARNING, "%s; what other programs store goes out with the next result",
		err.text);
}

struct dispatch *dispatch_new(sd_event *event, struct station *station)
{
	struct dispatch *dispatch = xcalloc(1, sizeof(*dispatch));
	struct config *config = station_config(station);
	json_t *status = json_array();

	dispatch->station = station;
	dispatch->mailbox = mailbox_new(event, on_backlog, dispatch);
	/* First, so that nothing is stored between their first look and the first ring. */
	listen_for_bell(dispatch, event, config->state_dir);
	dispatch->archivist = archivist_new(config, dispatch->mailbox);
	dispatch->couriers = couriers_new(event, config->state_dir, on_courier_news, dispatch);
	couriers_employ(dispatch->couriers, &config->sinks);
	sinks_complete_status(&config->sinks, status);
	station_publish(station, "mes", status);
	station_listen(station, on_event, dispatch);
	return dispatch;
}

void dispatch_free(struct dispatch *dispatch)
{
	station_unlisten(dispatch->station, dispatch);
	sd_event_source_disable_unref(dispatch->bell);
	couriers_free(dispatch->couriers);
	archivist_free(dispatch->archivist);
	mailbox_free(dispatch->mailbox);
	free(dispatch);
}
