/* SPDX-License-Identifier: MIT */
#include "ca410/protocol.h"

#include <ctype.h>

#include "common/support.h"

/* It stands in a field for which the probe has no value. */
#define NO_VALUE (-99999999.0)

static const struct {
	const char *code;
	const char *meaning;
} errors[] = {
	{ "ER10", "it refuses the command, or has not been zeroed" },
	{ "ER20", "it has no sync signal; check its sync mode" },
	{ "ER21", "light leaks in while it zeroes" },
	{ "ER22", "the light is beyond its range" },
};

static int explain(const char *code, struct paneltest_error *error)
{
	for (size_t i = 0; i < COUNT_OF(errors); i++)
		if (strcmp(code, errors[i].code) == 0)
			return paneltest_fail(error, "the probe says %s: %s", code,
					      errors[i].meaning);
	return paneltest_fail(error, "the probe says \"%.40s\"; see its manual", code);
}

static const char *trim(char *field)
{
	size_t length = strlen(field);

	while (length > 0 && field[length - 1] == ' ')
		field[--length] = '\0';
	return field + strspn(field, " ");
}

int ca410_parse(char *line, size_t count, struct ca410_reply *reply, struct paneltest_error *error)
{
	const char *code = strsep(&line, ",");

	if (strlen(code) != 4 || strncmp(code, "OK", 2) != 0 || !isdigit((unsigned char)code[2]) ||
	    !isdigit((unsigned char)code[3]))
		return explain(code, error);
	*reply = (struct ca410_reply){ .warnings = (unsigned int)strtoul(code + 2, NULL, 10) };
	while (line && reply->count < CA410_FIELDS_MAX)
		reply->fields[reply->count++] = trim(strsep(&line, ","));
	if (reply->count != count)
		return paneltest_fail(error, "the probe's reply has %zu fields instead of %zu",
				      reply->count, count);
	return 0;
}

/* X, Y and Z end the reply, whichever display mode the fields before them are in. */
int ca410_light(const struct ca410_reply *reply, struct paneltest_light *light,
		struct paneltest_error *error)
{
	double xyz[3];

	if (reply->warnings & CA410_OTHER_PROBE)
		return paneltest_fail(error, "the probe's calibration is that of another probe");
	if (reply->warnings & CA410_TEMPERATURE_DRIFT)
		return paneltest_fail(error, "the probe's temperature drifts; let it settle");
	for (size_t i = 0; i < 3; i++) {
		const char *field = reply->count < 3 ? "" : reply->fields[reply->count - 3 + i];

		if (!plugin_numbers(field, ',', &xyz[i], 1) || xyz[i] <= NO_VALUE)
			return paneltest_fail(error, "the probe has no value for %c", "XYZ"[i]);
	}

	double sum = xyz[0] + xyz[1] + xyz[2];

	*light = (struct paneltest_light){ xyz[1], sum > 0 ? xyz[0] / sum : NAN,
					   sum > 0 ? xyz[1] / sum : NAN };
	return 0;
}
