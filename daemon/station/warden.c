/* SPDX-License-Identifier: MIT */
#include "station/warden.h"

#include "base/clock.h"
#include "base/text.h"
#include "mes/courier.h"
#include "store/moment.h"

/* The courier keeps the timeout itself; this is for one that hangs all the same. */
#define COURIER_SLACK_US 2000000

struct warden {
	const struct config *config;
	const struct rules *rules;
	const struct fixture_config *fixture;
	struct store *store;
	struct child courier;
	bool simulated;
	bool stopped;
	struct error due; /* "" if no reference panel is */
	int64_t next_look_us;
};

static bool start_courier(struct warden *warden, struct error *err)
{
	AUTO(free) struct sink *mes = xcalloc(1, sizeof(*mes));

	TEXT_COPY(mes->name, "ask");
	mes->endpoint = warden->rules->ask;
	return courier_start(&warden->courier, COURIER_ASK, "", mes, err);
}

struct warden *warden_new(const struct config *config, const struct fixture_config *fixture,
			  struct store *store)
{
	struct warden *warden = xcalloc(1, sizeof(*warden));
	struct error unused; /* the first question finds it again */

	*warden = (struct warden){ config,
				   &config->rules,
				   fixture,
				   store,
				   .simulated = fixture->simulated,
				   .next_look_us = CLOCK_NEVER };
	/* Now, so that the first panel need not wait for it. */
	if (warden->rules->ask.url[0])
		start_courier(warden, &unused);
	return warden;
}

void warden_free(struct warden *warden)
{
	child_stop(&warden->courier, COURIER_GRACE_US);
	free(warden);
}

void warden_set_simulated(struct warden *warden, bool simulated)
{
	warden->simulated = simulated;
}

bool warden_look(struct warden *warden, struct error *err)
{
	const struct rules *rules = warden->rules;
	struct fixture_history history;

	if (!rules->stop_after_fails && rules->reference_count == 0)
		return true;
	if (!history_of_fixture(warden->store, warden->fixture->name, warden->simulated, &history,
				err))
		return false;

	int64_t now_ms = clock_wall_us() / 1000;
	struct shift shift = shifts_at(&warden->config->shifts, now_ms);

	if (rules_have_references(rules, &history, shift, &warden->due))
		warden->due.text[0] = '\0';
	if (rules->reference_count > 0)
		warden->next_look_us = clock_now_us() + (shift.end_ms - now_ms) * 1000;
	warden->stopped = !rules_allow_fixture(rules, &history, err);
	return !warden->stopped;
}

json_t *warden_status(const struct warden *warden)
{
	return json_pack("{sb so}", "stopped", warden->stopped, "due",
			 json_from_text_or_null(warden->due.text));
}

int64_t warden_next_look_us(const struct warden *warden)
{
	return warden->next_look_us;
}

bool warden_resume(struct warden *warden, struct error *err)
{
	return history_end_streak(warden->store, warden->fixture->name, err);
}

static json_t *question_of(const struct warden *warden, const struct job *job)
{
	return json_pack("{ss ss so sb so ss ss ss}", "station", warden->config->station, "fixture",
			 warden->fixture->name, "operator", json_from_text(job->operator_name),
			 "simulated", warden->simulated, "serial",
			 json_from_text(job->label.serial), "model", job->label.profile->model,
			 "hw_code", job->label.hw_code, "plan", plan_names[job->plan]);
}

static bool put_question(struct warden *warden, const struct job *job, struct error *err)
{
	if (warden->courier.pid && courier_send(warden->courier.socket, question_of(warden, job)))
		return true;
	child_stop(&warden->courier, 0);
	return start_courier(warden, err) &&
	       (courier_send(warden->courier.socket, question_of(warden, job)) ||
		error_errno(err, "cannot reach paneltest-courier"));
}

/* Returns { answer, message }, or NULL with the reason. */
static json_t *await_answer(struct warden *warden, int abort_fd, struct error *err)
{
	struct pollfd fds[] = { { warden->courier.socket, POLLIN, 0 }, { abort_fd, POLLIN, 0 } };
	int64_t timeout_us = ms_to_us(warden->rules->ask.timeout_s * 1000) + COURIER_SLACK_US;

	clock_poll(fds, ARRAY_SIZE(fds), clock_now_us() + timeout_us);

	json_t *reply = courier_receive(warden->courier.socket);

	if (reply)
		return reply;
	/* Its answer, if it still came, would be taken for the next panel's. */
	child_stop(&warden->courier, 0);
	error_set(err, "paneltest-courier does not answer");
	return NULL;
}

static bool refuse(struct job *job, const char *code)
{
	job->admission.refusal = code;
	return false;
}

static bool ask_mes(struct warden *warden, struct job *job, int abort_fd, struct error *err)
{
	AUTO(json_decref) json_t *reply =
		put_question(warden, job, err) ? await_answer(warden, abort_fd, err) : NULL;
	const char *answer = json_get_text(reply, "answer");
	const char *message = json_get_text(reply, "message");

	if (clock_poll(&(struct pollfd){ abort_fd, POLLIN, 0 }, 1, 0) > 0)
		return error_set(err, "aborted while the MES was being asked");
	if (text_equal(answer, "yes"))
		return true;
	if (text_equal(answer, "no")) {
		error_set(err, "the MES refuses this panel%s%s", message[0] ? ": " : "", message);
		return refuse(job, "rule.mes_refused");
	}
	if (reply)
		error_set(err, "%s", message);
	if (!warden->rules->allow_when_unreachable) {
		error_wrap(err, "the MES cannot be asked, so no panel may be tested");
		return refuse(job, "rule.mes_unreachable");
	}
	admission_warn(&job->admission, "rule.mes_unreachable",
		       "tested without the MES's consent: %s", err->text);
	return true;
}

static bool look_panel_up(struct warden *warden, struct job *job, struct error *err)
{
	const struct rules *rules = warden->rules;
	struct panel_history history;

	/* An endurance run is no retest, and is meant for a panel that has passed. */
	if (job->plan == PLAN_ENDURANCE || (rules->max_retests < 0 && !rules->warn_passed_before))
		return true;
	return history_of_panel(warden->store, job->label.serial, warden->simulated, &history,
				err) &&
	       (rules_allow_panel(rules, &history, &job->admission, err) ||
		refuse(job, "rule.retests"));
}

bool warden_admit(struct warden *warden, struct job *job, int abort_fd, struct error *err)
{
	const struct reference *reference = rules_reference(warden->rules, job->label.serial);

	job->admission = (struct admission){ 0 };
	if (!warden_look(warden, err))
		return refuse(job, warden->stopped ? "rule.stopped" : NULL);
	if (reference) {
		TEXT_COPY(job->admission.expect, reference->expect);
		return true;
	}
	if (warden->due.text[0]) {
		*err = warden->due;
		return refuse(job, "rule.reference_due");
	}
	return look_panel_up(warden, job, err) &&
	       (!warden->rules->ask.url[0] || ask_mes(warden, job, abort_fd, err));
}

json_t *warden_refusal(const struct config *config, const char *operator_name,
		       const json_t *details, const char *message)
{
	static const char *const label_keys[] = { "serial", "model", "hw_code" };
	const json_t *given = json_object_get(details, "scans");
	const char *code = json_get_text(details, "code");
	json_t *scans = json_array();
	json_t *refusal =
		json_pack("{so ss so so ss so so}", "time", moment_to_json(clock_wall_us() / 1000),
			  "station", config->station, "fixture",
			  json_from_text_or_null(json_get_text(details, "fixture")), "operator",
			  json_from_text(operator_name), "code", code[0] ? code : "scan.refused",
			  "message", json_from_text(message), "scans", scans);

	for (size_t i = 0; i < ARRAY_SIZE(label_keys); i++)
		json_object_set_new(refusal, label_keys[i],
				    json_from_text_or_null(json_get_text(
					    json_object_get(details, "label"), label_keys[i])));
	/* What was refused can be of any length. */
	for (size_t i = 0; i < json_array_size(given) && i < JOB_SCANS_MAX; i++) {
		const char *scan = json_string_value(json_array_get(given, i));
		char start[SCAN_MAX + 1];

		TEXT_COPY(start, scan ? scan : "");
		json_array_append_new(scans, json_from_text(start));
	}
	return refusal;
}

bool warden_store_refusal(struct warden *warden, const struct job *job, const char *message,
			  struct error *err)
{
	AUTO(json_decref) json_t *details =
		json_pack("{ss ss? so}", "fixture", warden->fixture->name, "code",
			  job->admission.refusal, "label", job_describe(job));
	AUTO(json_decref) json_t *refusals = json_pack(
		"[o]", warden_refusal(warden->config, job->operator_name, details, message));

	return history_add_refusals(warden->store, refusals, err);
}
