/* SPDX-License-Identifier: MIT */
/* A Konica Minolta CA-410 probe, straight on USB or RS-232. Its one channel is "light". */
#include "ca410/protocol.h"
#include "common/port.h"

#define NITS_PER_FOOT_LAMBERT 3.426259

struct ca410 {
	const char *device;
	struct serial_format format;
	struct port port;
	char line[256];
	struct paneltest_identity identity;
};

static int ca410_create(void **instance, const struct paneltest_option *options,
			struct paneltest_error *error)
{
	const char *device = paneltest_option(options, "device", NULL);
	struct serial_format format;

	if (!device)
		return paneltest_fail(error, "the option device has to name the serial port");
	if (serial_format_parse(paneltest_option(options, "format", "38400/7e2/rtscts"), &format,
				error) < 0)
		return -1;

	struct ca410 *self = calloc(1, sizeof(*self));

	if (!self)
		return paneltest_fail(error, "out of memory");
	self->device = device;
	self->format = format;
	*instance = self;
	return 0;
}

static void ca410_destroy(void *instance)
{
	port_close(&((struct ca410 *)instance)->port);
	free(instance);
}

static int ca410_describe(void *instance, const char *channel,
			  struct paneltest_channel *description, struct paneltest_error *error)
{
	(void)instance;
	*description = (struct paneltest_channel){ .abilities = PANELTEST_CAN_MEASURE_LIGHT };
	return strcmp(channel, "light") == 0 ? 0
					     : paneltest_fail(error, "its one channel is light");
}

/* After any failure the next test starts afresh, so that no late reply is taken for a new one. */
static int ask(struct ca410 *self, const char *command, size_t fields, struct ca410_reply *reply,
	       struct paneltest_error *error)
{
	if (port_write(&self->port, command, error) == 0 &&
	    port_read_line(&self->port, '\r', self->line, sizeof(self->line), PORT_NO_DEADLINE,
			   error) == 0 &&
	    ca410_parse(self->line, fields, reply, error) == 0)
		return 0;
	port_close(&self->port);
	return -1;
}

/* Returns the setting, a digit up to `most`, or -1. */
static int ask_setting(struct ca410 *self, const char *command, int most,
		       struct paneltest_error *error)
{
	struct ca410_reply reply;

	if (ask(self, command, 1, &reply, error) < 0)
		return -1;

	const char *digit = reply.fields[0];

	if (strlen(digit) != 1 || digit[0] < '0' || digit[0] > '0' + most)
		return paneltest_fail(error, "the probe names the unknown setting \"%.20s\"",
				      digit);
	return digit[0] - '0';
}

/* The probe closes its own shutter for this, so it may stay on the panel. */
static int zero(struct ca410 *self, struct paneltest_error *error)
{
	struct ca410_reply reply;

	return ask(self, "ZRC\r", 0, &reply, error);
}

static int zero_if_advised(struct ca410 *self, struct paneltest_error *error)
{
	enum {
		NEVER_ZEROED,
		ADVISED,
		ZEROED
	};
	int state = ask_setting(self, "STR,23\r", ZEROED, error);

	if (state < 0)
		return -1;
	return state == ZEROED ? 0 : zero(self, error);
}

static int identify(struct ca410 *self, struct paneltest_error *error)
{
	enum {
		PRODUCT,
		VARIATION,
		MODEL,
		FIRMWARE,
		SERIAL,
		CUSTOM,
		FIELDS
	};
	struct ca410_reply reply;

	if (ask(self, "IDO,0,1\r", FIELDS, &reply, error) < 0)
		return -1;
	if (strcmp(reply.fields[PRODUCT], "CA-410") != 0)
		return paneltest_fail(error, "%s is a %.20s, not a CA-410", self->device,
				      reply.fields[PRODUCT]);
	snprintf(self->identity.text, sizeof(self->identity.text), "Konica Minolta,CA-410 %s,%s,%s",
		 reply.fields[MODEL], reply.fields[SERIAL], reply.fields[FIRMWARE]);
	return 0;
}

static int ca410_connect(void *instance, struct paneltest_identity *identity,
			 struct paneltest_error *error)
{
	struct ca410 *self = instance;

	if (!port_is_quiet(&self->port)) {
		port_close(&self->port);
		if (port_open_serial(&self->port, self->device, &self->format, error) < 0 ||
		    identify(self, error) < 0 || zero_if_advised(self, error) < 0) {
			port_close(&self->port);
			return -1;
		}
	}
	*identity = self->identity;
	return 0;
}

static int ca410_measure_light(void *instance, const char *channel, struct paneltest_light *light,
			       struct paneltest_error *error)
{
	enum {
		FOOT_LAMBERTS,
		NITS,
		MEASUREMENT_FIELDS = 10
	};
	struct ca410 *self = instance;
	struct ca410_reply reply;
	int unit = ask_setting(self, "STR,6\r", NITS, error);

	(void)channel;
	if (unit < 0 || zero_if_advised(self, error) < 0 ||
	    ask(self, "MES,2\r", MEASUREMENT_FIELDS, &reply, error) < 0)
		return -1;
	if (reply.warnings & CA410_TEMPERATURE_DRIFT &&
	    (zero(self, error) < 0 || ask(self, "MES,2\r", MEASUREMENT_FIELDS, &reply, error) < 0))
		return -1;
	if (ca410_light(&reply, light, error) < 0)
		return -1;
	light->luminance *= unit == FOOT_LAMBERTS ? NITS_PER_FOOT_LAMBERT : 1;
	return 0;
}

const struct paneltest_plugin paneltest_plugin = {
	.abi_version = PANELTEST_ABI_VERSION,
	.name = "ca410",
	.options = (const char *const[]){ "device", "format", NULL },
	.create = ca410_create,
	.destroy = ca410_destroy,
	.describe = ca410_describe,
	.connect = ca410_connect,
	.measure_light = ca410_measure_light,
};
