/* SPDX-License-Identifier: MIT */
/* Every command names its output, so fixtures that share a supply cannot set each other's. */
#include "scpi/supply.h"

#define RAMP_PATIENCE_S 2.0
#define POLL_S 0.01
#define SETTING_STEP 0.011
#define READBACK_SHARE 0.02
#define READBACK_OFFSET_V 0.03

unsigned int supply_abilities(const char *channel)
{
	if (channel[0] < '1' || channel[0] > '3')
		return 0;
	if (strcasecmp(channel + 1, ":volts") == 0 || strcasecmp(channel + 1, ":amps") == 0)
		return PANELTEST_CAN_READ;
	return channel[1] ? 0 : PANELTEST_CAN_SUPPLY;
}

double supply_read(struct link *link, const char *channel)
{
	return link_ask_number(link, ":MEAS:%s? CH%c",
			       strcasecmp(channel + 1, ":amps") == 0 ? "CURR" : "VOLT", channel[0]);
}

static bool switch_to(struct link *link, char output, const char *state)
{
	link_send(link, ":OUTP CH%c,%s", output, state);
	return link_ask(link, ":OUTP? CH%c", output) &&
	       (strcmp(link->reply, state) == 0 ||
		link_fail(link, "output %c is \"%.20s\", not %s", output, link->reply, state));
}

/* A refused setting leaves the old one in force, which may be far higher. */
static bool set_checked(struct link *link, char output, const char *what, double value)
{
	link_send(link, ":SOUR%c:%s %.4f", output, what, value);

	double taken = link_ask_number(link, ":SOUR%c:%s?", output, what);

	return fabs(taken - value) <= SETTING_STEP ||
	       link_fail(link, "output %c has %s %g, not %g", output, what, taken, value);
}

static bool await_voltage(struct link *link, const char *channel, double volts)
{
	double give_up_s = plugin_now_s() + RAMP_PATIENCE_S;

	for (;;) {
		bool overdue = plugin_now_s() > give_up_s;
		double reading = supply_read(link, channel);

		if (fabs(reading - volts) <= volts * READBACK_SHARE + READBACK_OFFSET_V)
			return true;
		if (overdue || link->failed)
			return link_fail(link, "output %s gives %g V, not %g V; look for a short",
					 channel, reading, volts);
		plugin_sleep_s(POLL_S);
	}
}

bool supply_set(struct link *link, const struct model *model, const char *channel,
		const struct paneltest_supply *setting)
{
	char output = channel[0];
	double most_v = model->output_max_v[output - '1'];

	if (!setting->on)
		return switch_to(link, output, "OFF");
	if (setting->volts > most_v)
		return link_fail(link, "output %c gives at most %g V, not %g V", output, most_v,
				 setting->volts);
	return set_checked(link, output, "VOLT", setting->volts) &&
	       set_checked(link, output, "CURR", setting->limit_amperes) && link_check(link) &&
	       switch_to(link, output, "ON") && await_voltage(link, channel, setting->volts);
}
