/* SPDX-License-Identifier: MIT */
#include "web/metrics.h"

#include <math.h>
#include <stdio.h>

#include "base/text.h"

#define LABELS_SIZE 1024

static const double duration_buckets_s[] = { 0.5, 0.75, 1, 1.5, 2.5, 5, 10, 30, 120, INFINITY };

/* Each object maps a set of labels to its count. */
struct metrics {
	json_t *tests;
	json_t *causes;
	json_t *refusals;
	unsigned long durations[ARRAY_SIZE(duration_buckets_s)];
	double duration_sum_s;
};

static void add_label(char labels[LABELS_SIZE], const char *name, const char *value)
{
	text_append(labels, LABELS_SIZE, "%s%s=\"", labels[0] ? "," : "", name);
	for (; *value; value++)
		text_append(labels, LABELS_SIZE, "%s%c", strchr("\\\"\n", *value) ? "\\" : "",
			    *value == '\n' ? 'n' : *value);
	text_append(labels, LABELS_SIZE, "\"");
}

static void increment(json_t *counts, const char *labels)
{
	json_object_set_new(counts, labels,
			    json_integer(json_integer_value(json_object_get(counts, labels)) + 1));
}

static void count_result(struct metrics *metrics, char labels[LABELS_SIZE], const json_t *summary)
{
	double duration_s = json_get_number(summary, "duration_ms") / 1000;

	add_label(labels, "model", json_get_text(summary, "model"));
	add_label(labels, "hw_code", json_get_text(summary, "hw_code"));
	add_label(labels, "verdict", json_get_text(summary, "verdict"));
	increment(metrics->tests, labels);
	if (json_get_text(summary, "code")[0]) {
		add_label(labels, "code", json_get_text(summary, "code"));
		increment(metrics->causes, labels);
	}
	if (isnan(duration_s))
		return;
	metrics->duration_sum_s += duration_s;
	for (size_t i = 0; i < ARRAY_SIZE(duration_buckets_s); i++)
		metrics->durations[i] += duration_s <= duration_buckets_s[i];
}

void metrics_count(struct metrics *metrics, const json_t *event)
{
	const char *kind = json_get_text(event, "event");
	char labels[LABELS_SIZE] = "";

	add_label(labels, "fixture", json_get_text(event, "fixture"));
	if (text_equal(kind, "result"))
		count_result(metrics, labels, json_object_get(event, "summary"));
	else if (text_equal(kind, "refused"))
		increment(metrics->refusals, labels);
}

static void introduce(FILE *out, const char *name, const char *type, const char *help)
{
	fprintf(out, "# HELP paneltest_%s %s\n# TYPE paneltest_%s %s\n", name, help, name, type);
}

static void print_counter(FILE *out, const char *name, const char *help, json_t *counts)
{
	const char *labels;
	json_t *count;

	introduce(out, name, "counter", help);
	json_object_foreach(counts, labels, count)
		fprintf(out, "paneltest_%s{%s} %.0f\n", name, labels, json_number_value(count));
}

static void print_durations(FILE *out, const struct metrics *metrics)
{
	static const char name[] = "test_duration_seconds";
	size_t last = ARRAY_SIZE(duration_buckets_s) - 1;

	introduce(out, name, "histogram", "From the last scan to the verdict.");
	for (size_t i = 0; i < last; i++)
		fprintf(out, "paneltest_%s_bucket{le=\"%g\"} %lu\n", name, duration_buckets_s[i],
			metrics->durations[i]);
	fprintf(out, "paneltest_%s_bucket{le=\"+Inf\"} %lu\n", name, metrics->durations[last]);
	fprintf(out, "paneltest_%s_sum %.3f\n", name, metrics->duration_sum_s);
	fprintf(out, "paneltest_%s_count %lu\n", name, metrics->durations[last]);
}

static double is_ready(const json_t *fixture)
{
	const char *state = json_get_text(fixture, "state");

	return text_equal(state, "ready") || text_equal(state, "scanning") ||
	       text_equal(state, "testing");
}

static double is_powered(const json_t *fixture)
{
	return json_is_true(json_object_get(fixture, "powered"));
}

static double backlog_of(const json_t *sink)
{
	return json_get_number(sink, "waiting");
}

static double parked_of(const json_t *sink)
{
	return json_get_number(sink, "parked");
}

/* Each has a line for every item of a list in the status. */
static const struct gauge {
	const char *name;
	const char *help;
	const char *list;
	const char *label;
	double (*value)(const json_t *item);
} gauges[] = {
	{ "fixture_ready", "Whether the fixture can test.", "fixtures", "fixture", is_ready },
	{ "fixture_powered", "Whether a panel may be powered.", "fixtures", "fixture", is_powered },
	{ "mes_backlog", "Results that wait for delivery.", "mes", "sink", backlog_of },
	{ "mes_parked", "Results that the receiver rejected.", "mes", "sink", parked_of },
};

static void print_gauge(FILE *out, const struct gauge *gauge, const json_t *status)
{
	json_t *item;
	size_t i;

	introduce(out, gauge->name, "gauge", gauge->help);
	json_array_foreach(json_object_get(status, gauge->list), i, item) {
		char labels[LABELS_SIZE] = "";

		add_label(labels, gauge->label, json_get_text(item, "name"));
		fprintf(out, "paneltest_%s{%s} %.0f\n", gauge->name, labels, gauge->value(item));
	}
}

char *metrics_format(const struct metrics *metrics, const json_t *status)
{
	char labels[LABELS_SIZE] = "";
	char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		abort(); /* only for lack of memory */
	add_label(labels, "station", json_get_text(status, "station"));
	add_label(labels, "version", PACKAGE_VERSION);
	add_label(labels, "simulated",
		  json_is_true(json_object_get(status, "simulated")) ? "true" : "false");
	introduce(out, "info", "gauge", "The station and its software.");
	fprintf(out, "paneltest_info{%s} 1\n", labels);
	print_counter(out, "tests_total", "Finished tests.", metrics->tests);
	print_counter(out, "causes_total", "Tests that did not pass, by code.", metrics->causes);
	print_counter(out, "refusals_total", "Refused scans.", metrics->refusals);
	print_durations(out, metrics);
	for (size_t i = 0; i < ARRAY_SIZE(gauges); i++)
		print_gauge(out, &gauges[i], status);
	fclose(out);
	return text;
}

struct metrics *metrics_new(void)
{
	struct metrics *metrics = xcalloc(1, sizeof(*metrics));

	metrics->tests = json_object();
	metrics->causes = json_object();
	metrics->refusals = json_object();
	return metrics;
}

void metrics_free(struct metrics *metrics)
{
	json_decref(metrics->tests);
	json_decref(metrics->causes);
	json_decref(metrics->refusals);
	free(metrics);
}
