/* SPDX-License-Identifier: MIT */
#include "station/checks.h"

#include "base/text.h"

enum wire {
	WIRE_NONE,
	WIRE_DDC,
	WIRE_HPD,
	WIRE_VIDEO,
	WIRE_BACKLIGHT
};

struct check {
	const char *name;
	bool (*applies)(const struct profile *profile); /* NULL for every panel */
	enum wire wire;
	const char *quantities[2];
};

static bool is_edp(const struct profile *profile)
{
	return profile->interface == INTERFACE_EDP;
}

static bool has_lamp(const struct profile *profile)
{
	return profile->backlight == BACKLIGHT_CCFL;
}

static bool has_leds(const struct profile *profile)
{
	return profile->backlight == BACKLIGHT_LED;
}

static bool limits_pdd(const struct profile *profile)
{
	return limit_is_set(&profile->limits.pdd_w);
}

static bool limits_lamp_frequency(const struct profile *profile)
{
	return limit_is_set(&profile->limits.lamp_khz);
}

static const struct check checks[] = {
	{ "edid", NULL, WIRE_DDC, { NULL } },
	{ "hpd", is_edp, WIRE_HPD, { NULL } },
	{ "vdd", NULL, WIRE_NONE, { "vdd" } },
	{ "vdd_rise", NULL, WIRE_NONE, { "vdd_waveform" } },
	{ "ripple", NULL, WIRE_NONE, { "vdd_waveform" } },
	{ "inrush", NULL, WIRE_NONE, { "idd_waveform" } },
	{ "idd", NULL, WIRE_NONE, { "idd" } },
	{ "pdd", limits_pdd, WIRE_NONE, { "vdd", "idd" } },
	{ "lamp_current", has_lamp, WIRE_BACKLIGHT, { "lamp_current" } },
	{ "lamp_frequency", limits_lamp_frequency, WIRE_BACKLIGHT, { "lamp_frequency" } },
	{ "backlight", has_leds, WIRE_BACKLIGHT, { "backlight_voltage", "backlight_current" } },
	{ "vdd_fall", NULL, WIRE_NONE, { "vdd_waveform" } },
	{ "video_sequence", NULL, WIRE_VIDEO, { NULL } },
};

static const char *missing_wire(const struct wiring *wiring, enum wire wire)
{
	if (wire == WIRE_DDC && !wiring->ddc.adapter[0])
		return "a ddc section";
	if (wire == WIRE_HPD && !wiring_has(wiring, LINE_HPD))
		return "an hpd line";
	if (wire == WIRE_VIDEO && !wiring_has(wiring, LINE_VIDEO))
		return "a video line";
	if (wire == WIRE_BACKLIGHT && wiring_first_backlight_line(wiring) == LINE_COUNT)
		return "a backlight line";
	return NULL;
}

static bool is_waived(const struct fixture_config *fixture, const struct check *check)
{
	return fixture->waived >> (check - checks) & 1;
}

static bool is_covered(const struct fixture_config *fixture, const struct check *check,
		       struct error *err)
{
	const char *wire = missing_wire(&fixture->wiring, check->wire);

	if (is_waived(fixture, check))
		return true;
	if (wire)
		return error_set(err, "the %s check needs %s; add it, or put \"%s\" in waive",
				 check->name, wire, check->name);
	for (size_t i = 0; i < ARRAY_SIZE(check->quantities) && check->quantities[i]; i++)
		if (!instrument_setup_source(&fixture->instruments, check->quantities[i]))
			return error_set(
				err,
				"the %s check needs %s under measure; add it, or put \"%s\" "
				"in waive",
				check->name, check->quantities[i], check->name);
	return true;
}

void checks_read_waivers(conf_node *node, struct fixture_config *fixture)
{
	conf_node *waive = conf_list(node, "waive", CONF_OPTIONAL);
	const char *names[ARRAY_SIZE(checks)];
	bool any_runs = false;
	struct error err;

	for (size_t i = 0; i < ARRAY_SIZE(checks); i++)
		names[i] = checks[i].name;
	conf_foreach(item, waive)
		fixture->waived |= UINT64_C(1) << conf_as_choice(item, names, ARRAY_SIZE(names));
	for (const struct check *check = checks; check < checks + ARRAY_SIZE(checks); check++) {
		if (!check->applies && !is_covered(fixture, check, &err))
			conf_fail_late(node, err.text);
		any_runs |=
			!check->applies && check->wire != WIRE_VIDEO && !is_waived(fixture, check);
	}
	if (!any_runs)
		conf_fail(waive,
			  "leaves nothing by which to judge a panel; keep at least one check");
}

bool checks_possible(const struct fixture_config *fixture, const struct profile *profile,
		     struct error *err)
{
	for (const struct check *check = checks; check < checks + ARRAY_SIZE(checks); check++)
		if ((!check->applies || check->applies(profile)) &&
		    !is_covered(fixture, check, err))
			return error_wrap(err, "fixture %s cannot test %s", fixture->name,
					  profile->model);
	return true;
}

void checks_plan(const struct fixture_config *fixture, const struct profile *profile,
		 struct record *record)
{
	for (const struct check *check = checks; check < checks + ARRAY_SIZE(checks); check++)
		if (!check->applies || check->applies(profile))
			record_plan(record, check->name, is_waived(fixture, check));
	/* It needs nothing but the keeper, so it cannot be waived. */
	record_plan(record, "sequence", false);
}

bool checks_waived(const struct fixture_config *fixture, const char *name)
{
	for (const struct check *check = checks; check < checks + ARRAY_SIZE(checks); check++)
		if (text_equal(check->name, name))
			return is_waived(fixture, check);
	return false;
}
