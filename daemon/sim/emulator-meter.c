/* SPDX-License-Identifier: MIT */
/* A Keysight 34465A, the 34461A's sibling. Each function is wired to another signal. */
#include "base/text.h"
#include "sim/emulator.h"

#define OVERLOAD 9.9e37
#define OVER_RANGE 1.2

static const struct function {
	const char *command;
	const char *name;
	const char *signal;
	double scale;
	double highest_range;
} functions[] = {
	{ "CONF:VOLT:DC", "VOLT", "vdd", 1, 1000 },
	{ "CONF:CURR:DC", "CURR", "idd", 1, 10 },
	/* Across 100 ohms in the lamp's return. */
	{ "CONF:VOLT:AC", "VOLT:AC", "lamp_current", 100, 750 },
	{ "CONF:CURR:AC", "CURR:AC", "lamp_current", 1, 10 },
	{ "CONF:FREQ", "FREQ", "lamp_frequency", 1, 300e3 },
};

static void configure(const struct emulator_call *call)
{
	const struct function *function = functions;

	while (!text_equal(function->command, call->header))
		function++;

	/* DEF, AUTO or nothing read as 0, which stands for automatic. */
	double range = strtod(call->argument, NULL);

	if (!(range >= 0 && range <= function->highest_range)) {
		emulator_refuse(call);
		return;
	}
	emulator_set(call->emulator, "FUNC", 0, function->name);
	emulator_set(call->emulator, "RANG", 0, range > 0 ? call->argument : "0");
}

static const struct function *chosen(const struct emulator_call *call)
{
	for (size_t i = 0; i < ARRAY_SIZE(functions); i++)
		if (text_equal(functions[i].name, emulator_get(call->emulator, "FUNC", 0)))
			return &functions[i];
	return functions;
}

static double range_of(const struct emulator_call *call)
{
	double range = emulator_number(call->emulator, "RANG", 0);

	return range > 0 ? range : chosen(call)->highest_range;
}

static void report_configuration(const struct emulator_call *call)
{
	emulator_reply(call, "\"%s %+.8E,+1.00000000E-06\"", chosen(call)->name, range_of(call));
}

static void report_reading(const struct emulator_call *call)
{
	double value = emulator_average(call, chosen(call)->signal) * chosen(call)->scale;

	if (fabs(value) > range_of(call) * OVER_RANGE ||
	    sim_model_has(call->emulator->model, SIM_INSTRUMENT_NAN))
		value = OVERLOAD;
	if (!emulator_misbehaves(call))
		emulator_reply(call, "%+.8E", value);
}

static const struct emulator_command commands[] = {
	{ "CONF:VOLT:DC", configure },
	{ "CONF:CURR:DC", configure },
	{ "CONF:VOLT:AC", configure },
	{ "CONF:CURR:AC", configure },
	{ "CONF:FREQ", configure },
	{ "CONF?", report_configuration },
	{ "READ?", report_reading },
	{ "ABOR", emulator_accept },
	{ 0 },
};

static const struct emulator_setting settings[] = {
	{ "FUNC", "VOLT" },	  { "RANG", "0" }, { "VOLT:DC:NPLC", "10" },
	{ "CURR:DC:NPLC", "10" }, { 0 },
};

const struct emulator_kind emulator_meter = {
	"meter", "Keysight Technologies,34465A,SIMULATED," PACKAGE_VERSION, commands, settings,
	NULL,
};
