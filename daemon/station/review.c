/* SPDX-License-Identifier: MIT */
#include "station/review.h"

#include <errno.h>

#include "instrument/instrument.h"
#include "station/checks.h"
#include "station/plan.h"

static void review_instrument(const struct fixture_config *fixture, size_t index,
			      struct findings *findings)
{
	const struct instrument_setup *setup = &fixture->instruments;
	const struct instrument_spec *spec = &setup->instruments[index];
	AUTO(instrument_free) struct instrument *instrument = instrument_new(spec);
	struct error err;

	if (!instrument_load(instrument, NULL, &err)) {
		findings_add(findings->errors, "%s", err.text);
		return;
	}
	for (size_t i = 0; i < setup->source_count; i++) {
		const struct source *source = &setup->sources[i];
		struct paneltest_channel channel;

		if (source->instrument != index)
			continue;
		if (!instrument_describe(instrument, source, &channel, &err))
			findings_add(findings->errors, "%s: %s", spec->origin, err.text);
		else if (!(channel.abilities & quantity_ability(source->quantity)))
			findings_add(findings->errors, "%s: channel %s of %s cannot give %s",
				     spec->origin, source->channel, spec->name, source->quantity);
	}
}

static void review_fixture(const struct config *config, const struct fixture_config *fixture,
			   struct findings *findings)
{
	size_t testable = 0;
	struct error err;

	for (size_t i = 0; i < fixture->instruments.instrument_count; i++)
		review_instrument(fixture, i, findings);
	for (size_t i = 0; i < config->catalog.count; i++) {
		if (checks_possible(fixture, config->catalog.profiles[i], &err))
			testable++;
		else
			findings_add(findings->warnings, "%s", err.text);
	}
	plan_review(config, fixture, findings);
	if (testable == 0)
		findings_add(findings->errors, "fixture %s can test none of the models",
			     fixture->name);
}

void review_config(const struct config *config, struct findings *findings)
{
	/* Its file may be closed to whoever checks, and yet open to the service. */
	if (config->web.has_token && !config->web.token[0])
		findings_add(config->web.token_problem.errnum == EACCES ? findings->warnings
									: findings->errors,
			     "%s", config->web.token_problem.text);
	for (size_t i = 0; i < config->fixture_count; i++)
		review_fixture(config, &config->fixtures[i], findings);
}

struct config *review_load(const char *path, const char *state_dir, struct error *err)
{
	__attribute__((cleanup(findings_clear))) struct findings findings = FINDINGS_NEW;
	AUTO(config_unref) struct config *config = config_load(path, state_dir, err);

	if (config)
		review_config(config, &findings);
	if (json_array_size(findings.errors) == 0)
		return STEAL(config);
	error_set(err, "%s", json_string_value(json_array_get(findings.errors, 0)));
	return NULL;
}
