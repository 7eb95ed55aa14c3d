/* SPDX-License-Identifier: MIT */
#include "sim/fault.h"

#include "base/text.h"

const char *const sim_fault_names[SIM_FAULT_COUNT] = {
	[SIM_NO_PANEL] = "no-panel",
	[SIM_EDID_BLANK] = "edid-blank",
	[SIM_EDID_BITFLIP] = "edid-bitflip",
	[SIM_EDID_FLAKY] = "edid-flaky",
	[SIM_EDID_UNSTABLE] = "edid-unstable",
	[SIM_INRUSH_HIGH] = "inrush-high",
	[SIM_IDD_HIGH] = "idd-high",
	[SIM_IDD_OPEN] = "idd-open",
	[SIM_SHORT] = "short",
	[SIM_BACKLIGHT_OPEN] = "backlight-open",
	[SIM_LAMP_SLOW] = "lamp-slow",
	[SIM_NO_HPD] = "no-hpd",
	[SIM_SLOW_RISE] = "slow-rise",
	[SIM_SLOW_FALL] = "slow-fall",
	[SIM_VDD_LOW] = "vdd-low",
	[SIM_RIPPLE_HIGH] = "ripple-high",
	[SIM_INSTRUMENT_HANG] = "instrument-hang",
	[SIM_INSTRUMENT_CRASH] = "instrument-crash",
	[SIM_INSTRUMENT_NAN] = "instrument-nan",
	[SIM_INSTRUMENT_CLIPPED] = "instrument-clipped",
	[SIM_INSTRUMENT_COARSE] = "instrument-coarse",
};

bool sim_faults_parse(const char *names, unsigned int *faults, struct error *err)
{
	AUTO(free) char *copy = xstrdup(names);
	char *rest = copy;
	unsigned int found = 0;

	while (rest && !text_equal(names, "none")) {
		const char *name = strsep(&rest, ",");
		int fault = text_find(name, sim_fault_names, SIM_FAULT_COUNT);

		if (fault < 0) {
			AUTO(free) char *known = text_choices(sim_fault_names, SIM_FAULT_COUNT);

			return error_set(err, "\"%.40s\" is no simulated fault; it can be %s", name,
					 known);
		}
		found |= 1U << fault;
	}
	*faults = found;
	return true;
}

bool sim_faults_apply(unsigned int faults, const struct profile *profile, struct error *err)
{
	if (faults & 1U << SIM_NO_HPD && profile->interface != INTERFACE_EDP)
		return error_set(err, "no-hpd needs an eDP panel, and %s is LVDS", profile->model);
	if (faults & 1U << SIM_LAMP_SLOW && profile->backlight != BACKLIGHT_CCFL)
		return error_set(err, "lamp-slow needs a CCFL, and %s has LEDs", profile->model);
	return true;
}
