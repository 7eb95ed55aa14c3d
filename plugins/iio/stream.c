/* SPDX-License-Identifier: MIT */
#include "iio/stream.h"

#include <errno.h>

#define BLOCK_S 0.005
#define BLOCK_SAMPLES_MAX 262144
#define KERNEL_BLOCKS 32
#define POLL_S 0.001
/* The edge comes before `fetch`, so this covers only the samples that are on their way. */
#define TRIGGER_PATIENCE_S 0.5
/* A test that ends before its edge never fetches, and an idle station must not stream for ever. */
#define ARMED_MAX_S 120

/* Counted from the first, since a double cannot hold the nanoseconds since 1970. */
static double time_of(struct stream *stream, const void *stamp)
{
	int64_t time_ns;

	iio_channel_convert(stream->stamps, &time_ns, stamp);
	if (stream->recorder.taken == 0)
		stream->first_stamp_ns = time_ns;
	return (double)(time_ns - stream->first_stamp_ns) / 1e9;
}

static void feed_block(struct stream *stream)
{
	struct recorder *recorder = &stream->recorder;
	const char *start = iio_buffer_start(stream->buffer);
	ptrdiff_t size = (const char *)iio_buffer_end(stream->buffer) - start;
	ptrdiff_t step = iio_buffer_step(stream->buffer);
	const char *stamps =
		stream->stamps ? iio_buffer_first(stream->buffer, stream->stamps) : NULL;
	const char *firsts[PANELTEST_CAPTURE_CHANNELS] = { NULL };

	for (size_t i = 0; i < recorder->channel_count; i++)
		firsts[i] = iio_buffer_first(stream->buffer, stream->inputs[i].channel);
	for (ptrdiff_t at = 0; at + step <= size; at += step) {
		float values[PANELTEST_CAPTURE_CHANNELS] = { 0 };

		for (size_t i = 0; i < recorder->channel_count; i++)
			values[i] = (float)input_sample(&stream->inputs[i], firsts[i] + at);
		recorder_feed(recorder, values, stamps ? time_of(stream, stamps + at) : NAN);
	}
}

static void *drain(void *data)
{
	struct stream *stream = data;
	double expiry_s = plugin_now_s() + ARMED_MAX_S;

	while (stream->state != RECORDER_DONE && !stream->failure) {
		ssize_t size =
			plugin_now_s() < expiry_s ? iio_buffer_refill(stream->buffer) : -ETIME;

		if (size < 0)
			stream->failure = size;
		else
			feed_block(stream);
		stream->state = (int)stream->recorder.state;
	}
	iio_buffer_destroy(stream->buffer);
	return NULL;
}

static void stop(struct stream *stream)
{
	if (!stream->buffer)
		return;
	stream->failure = -ECANCELED;
	pthread_join(stream->thread, NULL);
	stream->buffer = NULL;
}

void stream_clear(struct stream *stream)
{
	stop(stream);
	recorder_clear(&stream->recorder);
	free(stream->samples);
	stream->samples = NULL;
	stream->state = RECORDER_FILLING;
	stream->failure = 0;
	stream->missed = (struct paneltest_error){ .text = "it was not armed" };
}

struct iio_channel *stream_find_stamps(const struct iio_device *device)
{
	struct iio_channel *stamps = iio_device_find_channel(device, "timestamp", false);

	return stamps && iio_channel_get_data_format(stamps)->length == 64 ? stamps : NULL;
}

static int enable(struct stream *stream, const struct iio_device *device, size_t count,
		  struct paneltest_error *error)
{
	for (unsigned int i = 0; i < iio_device_get_channels_count(device); i++)
		iio_channel_disable(iio_device_get_channel(device, i));
	for (size_t i = 0; i < count; i++) {
		struct iio_channel *channel = stream->inputs[i].channel;
		const struct iio_data_format *format = iio_channel_get_data_format(channel);

		if (!iio_channel_is_scan_element(channel) || isnan(stream->inputs[i].scale) ||
		    format->repeat > 1 || format->length > 64)
			return paneltest_fail(error, "the driver cannot stream %s as plain counts",
					      iio_channel_get_id(channel));
		iio_channel_enable(channel);
	}
	stream->stamps = stream_find_stamps(device);
	if (stream->stamps)
		iio_channel_enable(stream->stamps);
	return 0;
}

int stream_start(struct stream *stream, const struct iio_device *device,
		 const struct paneltest_capture *capture, double rate_hz,
		 struct paneltest_error *error)
{
	size_t block = (size_t)fmin(ceil(rate_hz * BLOCK_S), BLOCK_SAMPLES_MAX);

	if (recorder_start(&stream->recorder, capture, 1 / rate_hz, error) < 0 ||
	    enable(stream, device, capture->channel_count, error) < 0)
		return -1;
	stream->patience_s = capture->after_s + TRIGGER_PATIENCE_S;

	int status = iio_device_set_kernel_buffers_count(device, KERNEL_BLOCKS);

	stream->buffer = status < 0 ? NULL : iio_device_create_buffer(device, block, false);
	if (!stream->buffer)
		return input_fail(error, "start", "the buffer", status < 0 ? status : -errno);
	if (pthread_create(&stream->thread, NULL, drain, stream) != 0)
		abort(); /* only for lack of memory */
	while (stream->state == RECORDER_FILLING && !stream->failure)
		plugin_sleep_s(POLL_S);
	if (stream->state == RECORDER_WAITING && !stream->failure)
		return 0;
	if (stream->failure)
		input_fail(error, "read", "the buffer", stream->failure);
	else
		paneltest_fail(error,
			       "it triggered at once; is there a signal while the power is off?");
	stream_clear(stream);
	return -1;
}

void stream_finish(struct stream *stream)
{
	double give_up_s = plugin_now_s() + stream->patience_s;

	if (!stream->buffer)
		return;
	while (!stream->failure &&
	       (stream->state == RECORDER_TRIGGERED ||
		(stream->state == RECORDER_WAITING && plugin_now_s() < give_up_s)))
		plugin_sleep_s(POLL_S);
	if (stream->failure)
		input_fail(&stream->missed, "read", "the buffer", stream->failure);
	else
		paneltest_fail(&stream->missed, "no trigger came: %s did not %s through %.3g",
			       iio_channel_get_id(stream->inputs[0].channel),
			       stream->recorder.rising ? "rise" : "fall", stream->recorder.level);
	stop(stream);
}

int stream_fetch(struct stream *stream, size_t index, struct paneltest_waveform *wave,
		 struct paneltest_error *error)
{
	stream_finish(stream);
	if (stream->state != RECORDER_DONE || index >= stream->recorder.channel_count) {
		*error = stream->missed;
		return -1;
	}
	if (recorder_trace(&stream->recorder, index, &stream->samples, wave, error) < 0)
		return -1;

	const struct input *input = &stream->inputs[index];
	/* A rail that is off reads 0, so the low end of an unsigned range does not count as
	 * clipping. */
	double low = input_value(input, input->lowest < 0 ? input->lowest : -1);
	double high = input_value(input, input->highest);

	wave->range_min = fmin(low, high);
	wave->range_max = fmax(low, high);
	return 0;
}
