/* SPDX-License-Identifier: MIT */
#include "scpi/meter.h"

static const struct function {
	const char *channel;
	const char *name;
	const char *range;
	bool integrates;
} functions[] = {
	{ "dc_volts", "VOLT:DC", "DEF", true },
	{ "ac_volts", "VOLT:AC", "DEF", false },
	/* Fixed, because a change of range changes the shunt under the running panel. */
	{ "dc_amps", "CURR:DC", "3", true },
	{ "ac_amps", "CURR:AC", "DEF", false },
	{ "frequency", "FREQ", "DEF", false },
};

static const struct function *function_of(const char *channel)
{
	size_t length = strcspn(channel, ":");
	double range;

	if (channel[length] && (!plugin_numbers(channel + length + 1, 0, &range, 1) || range <= 0))
		return NULL;
	for (size_t i = 0; i < COUNT_OF(functions); i++)
		if (strlen(functions[i].channel) == length &&
		    strncasecmp(functions[i].channel, channel, length) == 0)
			return &functions[i];
	return NULL;
}

bool meter_has_channel(const char *channel)
{
	return function_of(channel) != NULL;
}

double meter_read(struct meter *meter, const char *channel)
{
	const struct function *function = function_of(channel);
	const char *colon = strchr(channel, ':');
	struct link *link = meter->link;

	if (strcmp(meter->configured, channel) != 0) {
		link_send(link, ":CONF:%s %s", function->name, colon ? colon + 1 : function->range);
		if (function->integrates)
			link_send(link, ":%s:NPLC %g", function->name, meter->nplc);
		snprintf(meter->configured, sizeof(meter->configured), "%s",
			 link_check(link) ? channel : "");
	}
	return link_ask_number(link, ":READ?");
}
