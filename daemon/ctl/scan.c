/* SPDX-License-Identifier: MIT */
#include "base/text.h"
#include "ctl/client.h"
#include "ctl/print-record.h"
#include "panel/edid-file.h"
#include "station/job.h"

static int await_verdict(FILE *stream, bool json, bool brief)
{
	struct error err;
	AUTO(json_decref) json_t *event = client_receive(stream, &err);
	const json_t *record = json_object_get(event, "record");
	const json_t *summary = json_object_get(event, "summary");

	if (!json_is_object(record)) {
		if (event)
			error_set(&err, "%s", json_get_text(summary ? summary : event, "message"));
		return command_complain(event && !summary ? EXIT_REFUSED : EXIT_ERROR, &err);
	}
	if (json)
		command_print_json(record);
	else if (brief)
		print_record_line(record);
	else
		print_record(record);
	return command_status_of(record);
}

static int scan(const struct command *command, char **argv)
{
	struct client_options client = { 0 };
	const char *fixture = NULL;
	const char *sim_edid = NULL;
	const char *sim_fault = NULL;
	bool brief = false;
	const struct command_option options[] = {
		OPTIONS_CLIENT(&client),
		OPTION_FIXTURE(&fixture),
		{ "brief", NULL, &brief, "print the verdict on one line", 0 },
		{ "sim-edid", &sim_edid, NULL, "FILE the simulated panel's EDID", 0 },
		{ "sim-fault", &sim_fault, NULL, "NAME what is wrong on the bench", 0 },
		{ 0 },
	};
	struct edid edid = { 0 };
	int status = EXIT_PASS;
	struct error err;

	command_parse(command, argv, options, 1, JOB_SCANS_MAX);
	if (sim_edid && !edid_load(sim_edid, &edid, &err))
		return command_complain(EXIT_REFUSED, &err);

	AUTO(free) char *hex = text_hex(edid.bytes, edid.size);
	AUTO(fclose) FILE *stream = NULL;
	json_t *request = json_pack("{ss s[] so so ss}", "command", "scan", "scans", "fixture",
				    json_from_text(fixture), "sim_fault", json_from_text(sim_fault),
				    "sim_edid", hex);

	for (; *argv; argv++)
		json_array_append_new(json_object_get(request, "scans"), json_from_text(*argv));

	AUTO(json_decref) json_t *reply = client_ask(&client, request, &stream, &status);

	if (!reply)
		return status;
	if (json_object_get(reply, "ticket"))
		return await_verdict(stream, client.json, brief);
	if (client.json)
		command_print_json(reply);
	else
		puts(json_get_text(reply, "message"));
	/* The service keeps half a label for the next scan, but to a script it is no pass. */
	return json_object_get(reply, "label") ? EXIT_REFUSED : EXIT_PASS;
}

COMMAND(scan, "scan", "[OPTION]... SCAN...", "Give the service scans, and wait for the verdict.");
