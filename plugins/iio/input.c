/* SPDX-License-Identifier: MIT */
#include "iio/input.h"

#include <errno.h>

int input_fail(struct paneltest_error *error, const char *doing, const char *what, long status)
{
	error->lost = status == -EPIPE || status == -ECONNRESET || status == -ENODEV;
	return paneltest_fail(error, "cannot %s %s: %s", doing, what, strerror((int)-status));
}

/* Leaves `value` as it is if the channel has no such attribute. */
static int read_optional(const struct input *input, const char *name, double *value,
			 struct paneltest_error *error)
{
	int status = iio_channel_find_attr(input->channel, name)
			     ? iio_channel_attr_read_double(input->channel, name, value)
			     : 0;

	return status < 0 ? input_fail(error, "read the attribute", name, status) : 0;
}

/* The kernel has these in thousandths. */
static double si_per_unit(const struct iio_channel *channel)
{
	enum iio_chan_type type = iio_channel_get_type(channel);

	return type == IIO_VOLTAGE || type == IIO_ALTVOLTAGE || type == IIO_CURRENT ||
			       type == IIO_POWER || type == IIO_TEMP
		       ? 1e-3
		       : 1;
}

int input_find(struct input *input, const struct iio_device *device, const char *name,
	       const struct input_overrides *overrides, struct paneltest_error *error)
{
	*input = (struct input){ iio_device_find_channel(device, name, false), 0, NAN, -INFINITY,
				 INFINITY };
	if (!input->channel)
		return paneltest_fail(error, "the device has no input %s; iio_info lists them",
				      name);

	const struct iio_data_format *format = iio_channel_get_data_format(input->channel);

	if (iio_channel_is_scan_element(input->channel)) {
		input->lowest = format->is_signed || overrides->is_signed
					? -ldexp(1, (int)format->bits - 1)
					: 0;
		input->highest = input->lowest + ldexp(1, (int)format->bits) - 1;
	}
	if (read_optional(input, "offset", &input->offset, error) < 0 ||
	    read_optional(input, "scale", &input->scale, error) < 0)
		return -1;
	input->scale = isnan(overrides->scale) ? input->scale * si_per_unit(input->channel)
					       : overrides->scale;
	if (isnan(input->scale) && !iio_channel_find_attr(input->channel, "input"))
		return paneltest_fail(error,
				      "the driver gives no scale for %s; give the option scale, in "
				      "volts or amperes a count",
				      name);
	return 0;
}

int input_read(const struct input *input, double *value, struct paneltest_error *error)
{
	const char *name = iio_channel_get_id(input->channel);
	bool is_raw = !isnan(input->scale) && iio_channel_find_attr(input->channel, "raw");
	double counts;
	int status =
		iio_channel_attr_read_double(input->channel, is_raw ? "raw" : "input", &counts);

	if (status < 0)
		return input_fail(error, "read", name, status);
	/* Zero is the end of an unsigned range too, but also what a rail that is off reads. */
	if (is_raw && (counts >= input->highest || (input->lowest < 0 && counts <= input->lowest)))
		return paneltest_fail(
			error, "%s is at the end of its range; look for a short, or lower the gain",
			name);
	*value = is_raw ? input_value(input, counts) : counts * si_per_unit(input->channel);
	return 0;
}

static double counts_of(const struct iio_channel *channel, const void *sample)
{
	const struct iio_data_format *format = iio_channel_get_data_format(channel);
	union {
		uint8_t u8;
		uint16_t u16;
		uint32_t u32;
		int64_t s64;
	} word;

	iio_channel_convert(channel, &word, sample);
	switch (format->length) {
	case 8:
		return format->is_signed ? (double)(int8_t)word.u8 : word.u8;
	case 16:
		return format->is_signed ? (double)(int16_t)word.u16 : word.u16;
	case 32:
		return format->is_signed ? (double)(int32_t)word.u32 : word.u32;
	default:
		return (double)word.s64;
	}
}

double input_sample(const struct input *input, const void *sample)
{
	double counts = counts_of(input->channel, sample);

	/* Only where a signed input is declared unsigned can it lie above its range. */
	return input_value(input, counts > input->highest ? counts + 2 * input->lowest : counts);
}
