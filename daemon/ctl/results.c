/* SPDX-License-Identifier: MIT */
#include "ctl/command.h"
#include "ctl/print-record.h"
#include "store/store.h"

static void print(void *json, const json_t *record)
{
	if (*(bool *)json)
		command_print_json(record);
	else
		print_record_line(record);
}

static int run(const struct command *command, char **argv)
{
	const char *config = NULL;
	const char *state = NULL;
	bool json = false;
	const struct command_option options[] = {
		OPTION_CONFIG(&config), OPTION_STATE(&state), OPTION_JSON(&json), { 0 }
	};
	struct error err;

	command_parse(command, argv, options, 0, 0);

	AUTO(free) char *directory = command_state_dir(config, state, &err);
	AUTO(store_close) struct store *store =
		directory ? store_open(directory, false, &err) : NULL;

	if (!store)
		return command_complain(EXIT_REFUSED, &err);
	return store_each(store, print, &json, &err) ? EXIT_PASS
						     : command_complain(EXIT_ERROR, &err);
}

COMMAND(run, "results", "[OPTION]...", "List stored results.");
