/* SPDX-License-Identifier: MIT */
/* The commands with which an operator chooses a plan and answers its prompts. */
#include "ctl/client.h"

static int tell(const struct command *command, char **argv, const char *key, size_t least)
{
	struct client_options client = { 0 };
	const char *fixture = NULL;
	const struct command_option options[] = { OPTIONS_CLIENT(&client),
						  OPTION_FIXTURE(&fixture),
						  { 0 } };
	size_t count = command_parse(command, argv, options, least, 1);

	return client_tell(&client, json_pack("{ss so so}", "command", command->name, "fixture",
					      json_from_text(fixture), key,
					      json_from_text(count > 0 ? argv[0] : NULL)));
}

static int plan(const struct command *command, char **argv)
{
	return tell(command, argv, "plan", 1);
}

COMMAND(plan, "plan", "[OPTION]... production|audit|endurance|resume|restart",
	"Choose the plan for a fixture's next panel.");

static int answer(const struct command *command, char **argv)
{
	return tell(command, argv, "defect", 0);
}

COMMAND(answer, "answer", "[OPTION]... [DEFECT]", "Confirm a test's prompt, or name a defect.");
