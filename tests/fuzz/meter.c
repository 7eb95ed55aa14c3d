/* SPDX-License-Identifier: MIT */
/* The colour meters: a CA-410's replies, and what spotread prints. */
#include "spotread/output.h"
#include "wire.h"

static void ca410(struct input *input)
{
	static const struct paneltest_option options[] = { { "device", "wire" }, { NULL, NULL } };
	const struct paneltest_plugin *plugin = &paneltest_plugin;
	struct paneltest_error error = { 0 };
	struct paneltest_identity identity;
	void *self;

	wire_attach(input);
	assert(plugin->create(&self, options, &error) == 0);
	while (input->size > 0) {
		struct paneltest_light light = { NAN, NAN, NAN };

		if (!wire_succeeded(plugin->connect(self, &identity, &error), &error))
			continue;
		assert_printable(identity.text);
		/* Without light there is no colour, and the station refuses a NAN. */
		if (wire_succeeded(plugin->measure_light(self, "light", &light, &error), &error))
			assert(light.luminance > -99999999.0 * 4 &&
			       isnan(light.x) == isnan(light.y));
	}
	plugin->destroy(self);
}

static void spotread(struct input *input)
{
	AUTO(free) char *output = input_until(input, '\0');
	struct paneltest_light light;
	char complaint[100];

	if (!output)
		return;
	if (spotread_result(output, &light)) {
		assert(isfinite(light.luminance) && isfinite(light.x) && isfinite(light.y));
		/* A line that is still arriving is no result. */
		*strpbrk(strstr(output, "Result is XYZ: "), "\r\n") = '\0';
		assert(!spotread_result(output, &light));
	}
	spotread_wants_help(output);
	spotread_complaint(output, complaint, sizeof(complaint));
	assert(complaint[0] && !strpbrk(complaint, "\r\n"));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct input input = { data, size };

	(input_choice(&input, 2) ? spotread : ca410)(&input);
	return 0;
}
