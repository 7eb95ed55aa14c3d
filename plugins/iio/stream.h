/* SPDX-License-Identifier: MIT */
/* A capture from an IIO buffer. A thread drains the buffer, or the kernel would drop the edge. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "iio/input.h"
#include "iio/recorder.h"

/** All zeros is a stream that was never started. */
struct stream {
	struct input inputs[PANELTEST_CAPTURE_CHANNELS];
	struct iio_channel *stamps; /* NULL if the device has none */
	struct iio_buffer *buffer;  /* the thread's; NULL once that is joined */
	pthread_t thread;
	int64_t first_stamp_ns;
	struct recorder recorder; /* the thread's, while that runs */
	atomic_int state;	  /* the recorder's */
	atomic_long failure;	  /* a negative status that ends the thread, or 0 */
	double patience_s;
	struct paneltest_error missed; /* why it has no capture */
	float *samples;
};

/** Starts to record `inputs`, which the caller has set, and returns once a trigger would be caught.
 */
int stream_start(struct stream *stream, const struct iio_device *device,
		 const struct paneltest_capture *capture, double rate_hz,
		 struct paneltest_error *error);

/** Waits for the end of a capture that is under way, and lets go of the device. */
void stream_finish(struct stream *stream);

/** Lets go of the device, and drops the capture. */
void stream_clear(struct stream *stream);

int stream_fetch(struct stream *stream, size_t index, struct paneltest_waveform *wave,
		 struct paneltest_error *error);

/** The device's channel of time stamps, or NULL. */
struct iio_channel *stream_find_stamps(const struct iio_device *device);
