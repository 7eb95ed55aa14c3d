/* SPDX-License-Identifier: MIT */
/* The scpi plugin's replies. An input is a model, a line of operations, and the replies. */
#include "wire.h"

static const struct {
	const char *model;
	const char *channel;
	bool is_scope;
} instruments[] = {
	{ "ds1000z", "1", true },	{ "dho", "1", true },
	{ "infiniivision", "1", true }, { "34461a", "dc_volts", false },
	{ "dp832", "1:amps", false },	{ "generic", "MEAS?", false },
};

enum operation {
	CONNECT,
	READ,
	ARM,
	FETCH_FIRST,
	FETCH_SECOND,
	SWITCH_ON,
	SWITCH_OFF,
	SHOW,
	OPERATION_COUNT
};

static bool is_what_was_said(double value)
{
	return fabs(value) < 9e37 && value == strtod(wire_last_line(), NULL);
}

static bool operate(void *self, size_t kind, enum operation operation, size_t input_size)
{
	const struct paneltest_plugin *plugin = &paneltest_plugin;
	const struct paneltest_supply supply = { operation == SWITCH_ON, 3.3, 1 };
	struct paneltest_identity identity = { 0 };
	struct paneltest_error error = { 0 };
	struct paneltest_waveform wave;
	double value;
	int status;

	if (operation == CONNECT)
		status = plugin->connect(self, &identity, &error);
	else if (operation == READ)
		status = plugin->read(self, instruments[kind].channel, &value, &error);
	else if (operation == ARM)
		status = plugin->arm(self, &wire_capture, &error);
	else if (operation == FETCH_FIRST || operation == FETCH_SECOND)
		status = plugin->fetch(self, operation - FETCH_FIRST, &wave, &error);
	else if (operation == SHOW)
		status = plugin->show(self, "video", "white", &error);
	else
		status = plugin->supply(self, "1", &supply, &error);
	if (!wire_succeeded(status, &error))
		return false;

	assert_printable(identity.text);
	if (operation == READ)
		assert(instruments[kind].is_scope ? isfinite(value) : is_what_was_said(value));
	if (operation == FETCH_FIRST || operation == FETCH_SECOND)
		wire_check_waveform(&wave, input_size);
	/* Only the supply's own word counts. */
	if (operation == SWITCH_ON)
		assert(fabs(strtod(wire_last_line(), NULL) - supply.volts) < 0.1);
	if (operation == SWITCH_OFF)
		assert(text_equal(wire_last_line(), "OFF"));
	return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct input input = { data, size };
	size_t kind = input_choice(&input, ARRAY_SIZE(instruments));
	const struct paneltest_option options[] = { { "model", instruments[kind].model },
						    { "address", "wire" },
						    { "show", "PATT {pattern}" },
						    { NULL, NULL } };
	AUTO(free) char *line = input_until(&input, '\n');
	struct paneltest_error error = { 0 };
	void *self;

	if (!line)
		return 0;
	wire_attach(&input);
	assert(paneltest_plugin.create(&self, options, &error) == 0);

	struct input steps = { (uint8_t *)line, strlen(line) };

	/* As in the station, it is connected at first and after each failure. */
	for (bool good = false; steps.size > 0 && input.size > 0;) {
		enum operation operation = input_choice(&steps, OPERATION_COUNT);

		good = (good || operate(self, kind, CONNECT, size)) &&
		       operate(self, kind, operation, size);
	}
	paneltest_plugin.destroy(self);
	return 0;
}
