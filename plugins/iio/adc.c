/* SPDX-License-Identifier: MIT */
/* Readings and buffered captures through libiio, of a local device or one behind iiod. */
#include <errno.h>
#include <limits.h>

#include "iio/stream.h"

struct adc {
	const char *uri;
	const char *name;
	const char *trigger;
	const char *attributes;
	double rate_hz; /* NAN if it is only for readings */
	struct input_overrides overrides;
	double averages;
	struct iio_context *context;
	struct iio_device *device;
	struct stream stream;
};

static void disconnect(struct adc *self)
{
	stream_clear(&self->stream);
	if (self->context)
		iio_context_destroy(self->context);
	self->context = NULL;
	self->device = NULL;
}

static void adc_destroy(void *instance)
{
	disconnect(instance);
	free(instance);
}

static int read_options(struct adc *self, const struct paneltest_option *options,
			struct paneltest_error *error)
{
	self->uri = paneltest_option(options, "uri", "local:");
	self->name = paneltest_option(options, "device", NULL);
	self->trigger = paneltest_option(options, "trigger", NULL);
	self->attributes = paneltest_option(options, "attributes", "");
	self->rate_hz = self->overrides.scale = NAN;
	self->overrides.is_signed = strcmp(paneltest_option(options, "signed", ""), "true") == 0;
	self->averages = 1;
	if (!self->name)
		return paneltest_fail(
			error, "give the option device: a name or label that iio_info lists");
	if (strcmp(self->uri, "ip:") == 0)
		return paneltest_fail(
			error, "the option uri needs a host, or any on the network would do");
	if (plugin_number_option(options, "rate_hz", 1, 1e9, &self->rate_hz, error) < 0 ||
	    plugin_number_option(options, "scale", 1e-15, 1e6, &self->overrides.scale, error) < 0)
		return -1;
	return plugin_number_option(options, "averages", 1, 10000, &self->averages, error);
}

static int adc_create(void **instance, const struct paneltest_option *options,
		      struct paneltest_error *error)
{
	struct adc *self = calloc(1, sizeof(*self));

	if (!self)
		return paneltest_fail(error, "out of memory");
	if (read_options(self, options, error) < 0) {
		free(self);
		return -1;
	}
	*instance = self;
	return 0;
}

/* Without the device at hand, its speed is what the option says. A capture has the real one. */
static int adc_describe(void *instance, const char *channel, struct paneltest_channel *description,
			struct paneltest_error *error)
{
	const struct adc *self = instance;

	(void)channel;
	(void)error;
	*description =
		isnan(self->rate_hz)
			? (struct paneltest_channel){ PANELTEST_CAN_READ, 0 }
			: (struct paneltest_channel){ PANELTEST_CAN_READ | PANELTEST_CAN_CAPTURE,
						      1 / self->rate_hz };
	return 0;
}

static int find_device(struct adc *self, struct paneltest_error *error)
{
	size_t namesakes = 0;

	for (unsigned int i = 0; i < iio_context_get_devices_count(self->context); i++) {
		const char *name = iio_device_get_name(iio_context_get_device(self->context, i));

		namesakes += name && strcmp(name, self->name) == 0;
	}
	if (namesakes > 1)
		return paneltest_fail(error,
				      "%zu devices are called %s; give the label or the id of one",
				      namesakes, self->name);
	self->device = iio_context_find_device(self->context, self->name);
	return self->device ? 0
			    : paneltest_fail(error, "%s has no device %s; iio_info lists them",
					     self->uri, self->name);
}

/* "NAME=VALUE" for the device, or "CHANNEL/NAME=VALUE". */
static int write_attribute(const struct adc *self, char *setting, struct paneltest_error *error)
{
	char *path = strsep(&setting, "=");
	char *name = path;
	const char *owner = strchr(path, '/') ? strsep(&name, "/") : NULL;
	struct iio_channel *channel =
		owner ? iio_device_find_channel(self->device, owner, false) : NULL;

	if (!setting || (owner && !channel))
		return paneltest_fail(error,
				      "the option attributes has \"%s\"; write NAME=VALUE, or "
				      "CHANNEL/NAME=VALUE for a channel that exists",
				      path);

	ssize_t status = channel ? iio_channel_attr_write(channel, name, setting)
				 : iio_device_attr_write(self->device, name, setting);

	return status < 0 ? input_fail(error, "set the attribute", name, status) : 0;
}

static int configure(const struct adc *self, struct paneltest_error *error)
{
	for (const char *rest = self->attributes; *(rest += strspn(rest, ", "));
	     rest += strcspn(rest, ",")) {
		char setting[128];

		snprintf(setting, sizeof(setting), "%.*s", (int)strcspn(rest, ","), rest);
		if (write_attribute(self, setting, error) < 0)
			return -1;
	}
	if (!self->trigger)
		return 0;

	const struct iio_device *trigger = iio_context_find_device(self->context, self->trigger);
	int status = trigger ? iio_device_set_trigger(self->device, trigger) : -ENOENT;

	return status < 0 ? input_fail(error, "use the trigger", self->trigger, status) : 0;
}

static bool is_alive(const struct adc *self)
{
	unsigned int major;
	unsigned int minor;
	char tag[8];

	/* A local context is a snapshot of the devices, and cheap to make anew. */
	return self->device && strcmp(self->uri, "local:") != 0 &&
	       iio_context_get_version(self->context, &major, &minor, tag) == 0;
}

static int adc_connect(void *instance, struct paneltest_identity *identity,
		       struct paneltest_error *error)
{
	struct adc *self = instance;

	stream_clear(&self->stream);
	if (!is_alive(self)) {
		/* libiio 0.24 cuts the port off the string that it is given. */
		char uri[PATH_MAX];

		snprintf(uri, sizeof(uri), "%s", self->uri);
		disconnect(self);
		self->context = iio_create_context_from_uri(uri);
		if (!self->context)
			return input_fail(error, "open", self->uri, -errno);
	}
	if (find_device(self, error) < 0 || configure(self, error) < 0) {
		disconnect(self);
		return -1;
	}

	const char *serial = iio_context_get_attr_value(self->context, "hw_serial");

	snprintf(identity->text, sizeof(identity->text), "%s (%s) on %s%s%s", self->name,
		 iio_device_get_id(self->device), self->uri, serial ? ", serial " : "",
		 serial ? serial : "");
	return 0;
}

static int find_input(const struct adc *self, struct input *input, const char *channel,
		      struct paneltest_error *error)
{
	return self->device ? input_find(input, self->device, channel, &self->overrides, error)
			    : paneltest_fail(error, "it is not connected");
}

/*
 * Asks for `wanted_hz` unless that is 0, and gives the driver's rate, or NAN if it tells none. Some
 * drivers only report their rate, so a refusal is no failure: what is read back counts.
 */
static int settle_rate(const struct adc *self, const struct iio_channel *channel,
		       long long wanted_hz, double *rate_hz, struct paneltest_error *error)
{
	const struct iio_device *trigger =
		self->trigger ? iio_context_find_device(self->context, self->trigger) : NULL;
	const char *name = "sampling_frequency";
	const struct iio_device *owner =
		trigger && iio_device_find_attr(trigger, name) ? trigger : self->device;
	int status = 0;

	*rate_hz = NAN;
	if (iio_device_find_attr(owner, name)) {
		if (wanted_hz)
			iio_device_attr_write_longlong(owner, name, wanted_hz);
		status = iio_device_attr_read_double(owner, name, rate_hz);
	} else {
		/* libiio takes in_sampling_frequency for an attribute of a channel "sampling". */
		if (!iio_channel_find_attr(channel, name)) {
			channel = iio_device_find_channel(self->device, "sampling", false);
			name = "frequency";
		}
		if (channel && wanted_hz)
			iio_channel_attr_write_longlong(channel, name, wanted_hz);
		if (channel)
			status = iio_channel_attr_read_double(channel, name, rate_hz);
	}
	return status < 0 ? input_fail(error, "read", "the sampling frequency", status) : 0;
}

static int adc_read(void *instance, const char *channel, double *value,
		    struct paneltest_error *error)
{
	struct adc *self = instance;
	int count = (int)self->averages;
	struct input input = { 0 };
	double rate_hz;

	/* Most drivers refuse single readings while their buffer runs. */
	stream_finish(&self->stream);
	if (find_input(self, &input, channel, error) < 0 ||
	    settle_rate(self, input.channel, 0, &rate_hz, error) < 0)
		return -1;
	/* A converter may run freely. Only its second result from now is sure to have begun since.
	 */
	if (rate_hz > 0)
		plugin_sleep_s(2 / rate_hz);
	*value = 0;
	for (int i = 0; i < count; i++) {
		double one;

		if (input_read(&input, &one, error) < 0)
			return -1;
		*value += one / count;
	}
	return 0;
}

static int adc_arm(void *instance, const struct paneltest_capture *capture,
		   struct paneltest_error *error)
{
	struct adc *self = instance;

	stream_clear(&self->stream);
	if (isnan(self->rate_hz))
		return paneltest_fail(error, "a capture needs the option rate_hz");
	for (size_t i = 0; i < capture->channel_count; i++)
		if (find_input(self, &self->stream.inputs[i], capture->channels[i].name, error) < 0)
			return -1;

	double rate_hz;

	if (settle_rate(self, self->stream.inputs[0].channel, llround(self->rate_hz), &rate_hz,
			error) < 0)
		return -1;
	if (!(rate_hz > 0) && !stream_find_stamps(self->device))
		return paneltest_fail(
			error, "the driver gives neither its rate nor time stamps, so a slow trace "
			       "would pass for a fast one; pace it with the option trigger");
	rate_hz = rate_hz > 0 ? rate_hz : self->rate_hz;
	return stream_start(&self->stream, self->device, capture, rate_hz, error);
}

static int adc_fetch(void *instance, size_t index, struct paneltest_waveform *waveform,
		     struct paneltest_error *error)
{
	struct adc *self = instance;

	return stream_fetch(&self->stream, index, waveform, error);
}

const struct paneltest_plugin paneltest_plugin = {
	.abi_version = PANELTEST_ABI_VERSION,
	.name = "iio",
	.options = (const char *const[]){ "uri", "device", "rate_hz", "trigger", "attributes",
					  "scale", "signed", "averages", NULL },
	.create = adc_create,
	.destroy = adc_destroy,
	.describe = adc_describe,
	.connect = adc_connect,
	.read = adc_read,
	.arm = adc_arm,
	.fetch = adc_fetch,
};
