/* SPDX-License-Identifier: MIT */
/* Readings of a kernel hwmon sensor. A channel is an attribute without its "_input": in1, curr1. */
#include <errno.h>

#include "common/sysfs.h"

struct hwmon {
	const char *name;
	const char *device;
	const char *class;
	double wait_ms; /* NAN to go by the sensor */
	char directory[PATH_MAX];
};

static const struct {
	const char *prefix;
	double si_per_unit;
} types[] = {
	{ "in", 1e-3 },	  { "curr", 1e-3 },	{ "power", 1e-6 },
	{ "temp", 1e-3 }, { "humidity", 1e-3 }, { "freq", 1 },
};

/* NAN if the channel is of no known type. */
static double si_per_unit(const char *channel)
{
	size_t letters = strcspn(channel, "0123456789");
	size_t digits = strspn(channel + letters, "0123456789");

	for (size_t i = 0; digits > 0 && !channel[letters + digits] && i < COUNT_OF(types); i++)
		if (strlen(types[i].prefix) == letters &&
		    strncmp(types[i].prefix, channel, letters) == 0)
			return types[i].si_per_unit;
	return NAN;
}

static int hwmon_create(void **instance, const struct paneltest_option *options,
			struct paneltest_error *error)
{
	const char *name = paneltest_option(options, "name", NULL);
	double wait_ms = NAN;

	if (!name)
		return paneltest_fail(error, "give the option name, as in /sys/class/hwmon/*/name");
	if (plugin_number_option(options, "wait_ms", 0, 60000, &wait_ms, error) < 0)
		return -1;

	struct hwmon *self = malloc(sizeof(*self));

	if (!self)
		return paneltest_fail(error, "out of memory");
	*self = (struct hwmon){ name, paneltest_option(options, "device", "*"),
				paneltest_option(options, "directory", "/sys/class/hwmon"), wait_ms,
				"" };
	*instance = self;
	return 0;
}

static int hwmon_describe(void *instance, const char *channel,
			  struct paneltest_channel *description, struct paneltest_error *error)
{
	(void)instance;
	if (isnan(si_per_unit(channel)))
		return paneltest_fail(error, "%s is no channel; write it like in1, curr1 or power1",
				      channel);
	/* No driver updates faster. */
	*description = (struct paneltest_channel){ PANELTEST_CAN_READ, 1e-3 };
	return 0;
}

/* The numbers of the hwmon directories change from boot to boot, and when a bridge is plugged in.
 */
static int hwmon_connect(void *instance, struct paneltest_identity *identity,
			 struct paneltest_error *error)
{
	struct hwmon *self = instance;
	char device[PATH_MAX];
	char name[64] = "";

	if (sysfs_find(self->class, self->name, self->device, self->directory, error) < 0)
		return -1;
	plugin_read_attribute(self->directory, "name", name, sizeof(name));
	sysfs_device(self->directory, device);
	snprintf(identity->text, sizeof(identity->text), "hwmon %s at %.80s", name,
		 basename(device));
	return 0;
}

/* NAN if it cannot be read; errno then says why. */
static double read_number(const struct hwmon *self, const char *stem, const char *ending)
{
	char name[PANELTEST_NAME_SIZE + 16];
	char text[32];
	double value;

	snprintf(name, sizeof(name), "%s_%s", stem, ending);
	errno = EBADMSG;
	return plugin_read_attribute(self->directory, name, text, sizeof(text)) &&
			       plugin_numbers(text, 0, &value, 1)
		       ? value
		       : NAN;
}

static int hwmon_read(void *instance, const char *channel, double *value,
		      struct paneltest_error *error)
{
	const struct hwmon *self = instance;
	/* Only the second update from now is sure to have begun after now. */
	double wait_ms =
		isnan(self->wait_ms) ? 2 * read_number(self, "update", "interval") : self->wait_ms;

	plugin_sleep_s(fmax(wait_ms, 0) / 1000);
	*value = read_number(self, channel, "input") * si_per_unit(channel);
	if (isnan(*value))
		return paneltest_fail(error, "cannot read %.150s/%s_input: %s", self->directory,
				      channel, strerror(errno));
	if (read_number(self, channel, "fault") > 0 || read_number(self, channel, "enable") == 0)
		return paneltest_fail(error, "the sensor has %s as faulty or disabled", channel);
	return 0;
}

const struct paneltest_plugin paneltest_plugin = {
	.abi_version = PANELTEST_ABI_VERSION,
	.name = "hwmon",
	.options = (const char *const[]){ "name", "device", "wait_ms", "directory", NULL },
	.create = hwmon_create,
	.destroy = free,
	.describe = hwmon_describe,
	.connect = hwmon_connect,
	.read = hwmon_read,
};
