/* SPDX-License-Identifier: MIT */
#include <stdio.h>

#include "ctl/command.h"
#include "station/review.h"

static void print_list(FILE *out, const char *kind, const json_t *list)
{
	json_t *item;
	size_t i;

	json_array_foreach(list, i, item)
		fprintf(out, "%s: %s\n", kind, json_string_value(item));
}

static json_t *list_profiles(const struct config *config)
{
	json_t *list = json_array();

	for (size_t i = 0; config && i < config->catalog.count; i++) {
		const struct profile *profile = config->catalog.profiles[i];
		json_t *codes = json_array();

		for (size_t j = 0; j < profile->hardware_count; j++)
			json_array_append_new(codes, json_string(profile->hardware[j].code));
		json_array_append_new(list, json_pack("{ss so so ss}", "model", profile->model,
						      "hw_codes", codes, "file",
						      json_from_text(profile->path), "sha256",
						      profile->hash));
	}
	return list;
}

static int run(const struct command *command, char **argv)
{
	__attribute__((cleanup(findings_clear))) struct findings findings = FINDINGS_NEW;
	const char *path = NULL;
	bool json = false;
	const struct command_option options[] = { OPTION_CONFIG(&path), OPTION_JSON(&json), { 0 } };
	struct error err;

	command_parse(command, argv, options, 0, 0);

	AUTO(config_unref) struct config *config = command_load_config(path, NULL, &err);

	if (!config)
		findings_add(findings.errors, "%s", err.text);
	else
		review_config(config, &findings);

	bool good = config && json_array_size(findings.errors) == 0;

	if (json) {
		AUTO(json_decref) json_t *all =
			json_pack("{sb sO sO so}", "ok", good, "errors", findings.errors,
				  "warnings", findings.warnings, "profiles", list_profiles(config));

		command_print_json(all);
	} else {
		print_list(stdout, "warning", findings.warnings);
		print_list(stderr, "error", findings.errors);
		if (good)
			printf("ok: station %s, fixtures: %zu, profiles: %zu\n", config->station,
			       config->fixture_count, config->catalog.count);
	}
	return good ? EXIT_PASS : EXIT_REFUSED;
}

COMMAND(run, "check", "[OPTION]...", "Check the station file, its plugins and the profiles.");
