/* SPDX-License-Identifier: MIT */
/*
 * A plugin as the first release built it. It spells out that layout rather than include the header,
 * and never changes: if it stops working, so have the plugins of third parties.
 */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define UNUSED __attribute__((unused))

struct error {
	char text[256];
	int lost;
};

struct identity {
	char text[160];
	int simulated;
};

struct channel {
	unsigned int abilities;
	double interval_s;
};

struct capture {
	size_t count;
	struct {
		char name[64];
		double range[2];
	} channels[2];
	double level;
	int rising;
	double times_s[3];
};

struct waveform {
	const float *samples;
	size_t count;
	double figures[4];
};

struct supply {
	int on;
	double figures[2];
};

static int create(void **self, const char **options)
{
	while (options[0] && strcmp(options[0], "name") != 0)
		options += 2;
	*self = (void *)options[1];
	return 0;
}

static int describe(void *self UNUSED, const char *channel UNUSED, struct channel *description)
{
	*description = (struct channel){ 1, 1e-3 };
	return 0;
}

static int greet(void *self, struct identity *identity)
{
	snprintf(identity->text, sizeof(identity->text), "%s", (const char *)self);
	identity->simulated = 1;
	return 0;
}

static int measure(void *self UNUSED, const char *channel UNUSED, double *value)
{
	*value = 0.25;
	return 0;
}

/* What it is asked comes back as the text of a failure. */
static int arm(void *self UNUSED, const struct capture *capture, struct error *error)
{
	snprintf(error->text, sizeof(error->text), "%d %g %g %g %g %zu %s %g %g", capture->rising,
		 capture->level, capture->times_s[0], capture->times_s[1], capture->times_s[2],
		 capture->count, capture->channels[1].name, capture->channels[1].range[0],
		 capture->channels[1].range[1]);
	return -1;
}

static int fetch(void *self UNUSED, size_t index, struct waveform *waveform)
{
	static const float samples[] = { 1, 2, 3 };

	*waveform = (struct waveform){ samples + index, 2, { -1, 0.5, -4, 4 } };
	return 0;
}

static int supply(void *self UNUSED, const char *channel, const struct supply *setting,
		  struct error *error)
{
	snprintf(error->text, sizeof(error->text), "%s %d %g %g", channel, setting->on,
		 setting->figures[0], setting->figures[1]);
	return -1;
}

static int show(void *self UNUSED, const char *channel, const char *pattern, struct error *error)
{
	snprintf(error->text, sizeof(error->text), "%s %s", channel, pattern);
	return -1;
}

static int measure_light(void *self UNUSED, const char *channel UNUSED, double light[3])
{
	memcpy(light, (const double[]){ 200, 0.3, 0.4 }, 3 * sizeof(double));
	return 0;
}

const struct {
	uint32_t version;
	const char *name;
	const char *const *options;
	const void *operations[10];
} paneltest_plugin = {
	1,
	"first",
	(const char *const[]){ "name", NULL },
	{ create, NULL, describe, greet, measure, arm, fetch, supply, show, measure_light },
};
