/* SPDX-License-Identifier: MIT */
/* The arithmetic against closed-form answers, to 1 %. */
#include <math.h>

#include "result/waveform.h"
#include "unit.h"

#define START_S (-3e-3)
#define END_S 12e-3
#define WINDOW_S 5e-6
#define VOLTS 3.3
#define OHMS 4.0
#define RC_S 1e-3
#define RAMP_S 1.25e-3
#define FAST_RC_S 0.4e-3

#define assert_near(value, expected) ck_assert_double_eq_tol(value, expected, 0.01 * (expected))

/* Noise is rms, and like the others a share of the signal's height. */
static const struct blemishes {
	double interval_s;
	double noise;
	double offset;
	double glitch;
} conditions[] = {
	{ 5e-6, 0, 0, 0 },	{ 5e-6, 0.002, 0.08, 0 }, { 5e-6, 0, -0.08, 3 },
	{ 1e-6, 0.002, 0, -3 }, { 50e-9, 0.02, 0.05, 5 },
};

static struct waveform sample(double (*signal)(double time_s), double height,
			      const struct blemishes *with)
{
	size_t count = (size_t)((END_S - START_S) / with->interval_s);
	float *samples = xcalloc(count, sizeof(float));
	unsigned short seed[3] = { 1, 2, 3 };

	for (size_t i = 0; i < count; i++) {
		double time_s = START_S + (double)i * with->interval_s;
		double noise = (erand48(seed) + erand48(seed) + erand48(seed) - 1.5) * 2;

		samples[i] = (float)((time_s < 0 ? 0 : signal(time_s)) +
				     (with->offset + with->noise * noise) * height);
	}
	/* Before the edge, on it, and after it. */
	samples[count / 10] += (float)(with->glitch * height);
	samples[count / 4] += (float)(with->glitch * height);
	samples[count * 9 / 10] += (float)(with->glitch * height);
	return (struct waveform){ samples, count, START_S, with->interval_s, -100, 100 };
}

static double mean_of(const struct waveform *wave, double from_s, double to_s)
{
	struct waveform part = waveform_slice(wave, from_s, to_s);

	return waveform_mean(&part);
}

static double step_current(double time_s)
{
	return VOLTS / OHMS * exp(-time_s / RC_S);
}

TEST_ROWS(a_step_into_an_rc, ARRAY_SIZE(conditions))
{
	OWNED_WAVEFORM raw = sample(step_current, VOLTS / OHMS, &conditions[_i]);
	OWNED_WAVEFORM wave = waveform_filter(&raw, WINDOW_S);
	double zero = mean_of(&wave, -INFINITY, -1e-4);
	struct waveform_integrals sums = waveform_integrate(&wave, zero);

	assert_near(waveform_peak(&wave).value - zero, VOLTS / OHMS);
	ck_assert_double_eq_tol(waveform_peak(&wave).time_s, 0, 0.01 * RC_S);
	assert_near(sums.plain, RC_S / OHMS * VOLTS);
	assert_near(sums.squared, VOLTS * VOLTS / (OHMS * OHMS) * RC_S / 2);
}
END_TEST

static double ramp_current(double time_s)
{
	return -expm1(-fmin(time_s, RAMP_S) / FAST_RC_S) *
	       exp(-fmax(time_s - RAMP_S, 0) / FAST_RC_S);
}

TEST_ROWS(a_ramp_into_an_rc, ARRAY_SIZE(conditions))
{
	OWNED_WAVEFORM raw = sample(ramp_current, 1, &conditions[_i]);
	OWNED_WAVEFORM wave = waveform_filter(&raw, WINDOW_S);
	double zero = mean_of(&wave, -INFINITY, -1e-4);
	double top = -expm1(-RAMP_S / FAST_RC_S);
	struct waveform_integrals sums = waveform_integrate(&wave, zero);

	assert_near(waveform_peak(&wave).value - zero, top);
	/* The top is so flat that noise moves its time more than its height. */
	ck_assert_double_eq_tol(waveform_peak(&wave).time_s, RAMP_S,
				RAMP_S * (conditions[_i].noise > 0 ? 0.04 : 0.01));
	assert_near(sums.plain, RAMP_S);
	assert_near(sums.squared, RAMP_S - FAST_RC_S * top);
}
END_TEST

static double rising(double time_s)
{
	return VOLTS * -expm1(-time_s / RC_S);
}

static double sinking(double time_s)
{
	return -rising(time_s);
}

TEST_ROWS(the_edges_of_an_rc, 2 * ARRAY_SIZE(conditions))
{
	OWNED_WAVEFORM raw = sample(_i % 2 ? sinking : rising, VOLTS, &conditions[_i / 2]);
	OWNED_WAVEFORM wave = waveform_filter(&raw, 1e-6);

	assert_near(waveform_transition_s(&wave, mean_of(&wave, -INFINITY, -1e-4),
					  mean_of(&wave, 10e-3, INFINITY)),
		    RC_S * log(9));
}
END_TEST

/* A straight ramp, and then ringing that dips far below 90 %. */
static double ringing(double time_s)
{
	double after_s = time_s - RAMP_S;

	return after_s < 0 ? time_s / RAMP_S
			   : 1 + 0.4 * exp(-after_s / 1e-3) * sin(2 * M_PI * 2e3 * after_s);
}

TEST_ROWS(ringing_is_no_part_of_the_rise, ARRAY_SIZE(conditions))
{
	OWNED_WAVEFORM raw = sample(ringing, 1, &conditions[_i]);
	OWNED_WAVEFORM wave = waveform_filter(&raw, 1e-6);

	assert_near(waveform_transition_s(&wave, mean_of(&wave, -INFINITY, -1e-4),
					  mean_of(&wave, 10e-3, INFINITY)),
		    0.8 * RAMP_S);
}
END_TEST

TEST(an_edge_that_does_not_arrive_has_no_time)
{
	OWNED_WAVEFORM wave = sample(rising, VOLTS, &conditions[0]);

	ck_assert_double_nan(waveform_transition_s(&wave, 0, 2 * VOLTS));
	ck_assert_double_nan(waveform_transition_s(&wave, 0, 0));
}
END_TEST

static double short_pulse(double time_s)
{
	return time_s < 100e-6 ? sin(M_PI * time_s / 100e-6) : 0;
}

TEST(the_shortest_pulse_keeps_its_top_at_the_slowest_rate)
{
	OWNED_WAVEFORM raw = sample(short_pulse, 1, &(struct blemishes){ 10e-6, .glitch = 2 });
	OWNED_WAVEFORM wave = waveform_filter(&raw, WINDOW_S);

	assert_near(waveform_peak(&wave).value, 1);
}
END_TEST

static double rippling(double time_s)
{
	return VOLTS + 0.04 * sin(2 * M_PI * 31e3 * time_s);
}

TEST(ripple_is_from_peak_to_peak_without_glitches)
{
	OWNED_WAVEFORM raw = sample(rippling, VOLTS, &(struct blemishes){ 0.5e-6, .glitch = 1 });
	OWNED_WAVEFORM wave = waveform_filter(&raw, 1e-6);
	struct waveform settled = waveform_slice(&wave, 8e-3, 12e-3);

	ck_assert_double_eq_tol(waveform_ripple(&settled), 0.08, 0.002);
}
END_TEST

static double at_the_bandwidth(double time_s)
{
	return sin(2 * M_PI * 88.6e3 * time_s);
}

TEST(half_the_power_is_left_at_the_stated_bandwidth)
{
	OWNED_WAVEFORM raw =
		sample(at_the_bandwidth, 1, &(struct blemishes){ .interval_s = 50e-9 });
	OWNED_WAVEFORM wave = waveform_filter(&raw, WINDOW_S);

	assert_near(waveform_bandwidth_hz(&raw, WINDOW_S), 88.6e3);
	assert_near(waveform_peak(&wave).value, M_SQRT1_2);
}
END_TEST

TEST(clipping_takes_two_samples_in_a_row)
{
	float samples[] = { 0, 1, 0, -1, 0, 1, 1, 0, -1, -1 };
	struct waveform wave = { samples, ARRAY_SIZE(samples), 0, 1, -1, 1 };
	struct waveform glitches = waveform_slice(&wave, 0, 5);
	struct waveform high = waveform_slice(&wave, 4, 7);
	struct waveform low = waveform_slice(&wave, 7, 9);

	ck_assert(!waveform_is_clipped(&glitches));
	ck_assert(waveform_is_clipped(&high));
	ck_assert(waveform_is_clipped(&low));
}
END_TEST

TEST_ROWS(too_short_a_trace_gives_no_number, 5)
{
	float samples[4] = { 0 };
	struct waveform raw = { samples, (size_t)_i, 0, 1e-6, -1, 1 };
	OWNED_WAVEFORM wave = waveform_filter(&raw, WINDOW_S);
	struct waveform part = waveform_slice(&wave, -1, 1);

	ck_assert_double_nan(waveform_peak(&part).value);
	ck_assert_double_nan(waveform_mean(&part));
	ck_assert_double_nan(waveform_ripple(&part));
	ck_assert_double_nan(waveform_transition_s(&part, 0, 1));
}
END_TEST

TEST(a_thinned_trace_keeps_its_peaks_in_place)
{
	OWNED_WAVEFORM wave = sample(short_pulse, 1, &(struct blemishes){ .interval_s = 1e-6 });
	AUTO(json_decref) json_t *thin = waveform_thin(&wave, 200, 1000);
	double top_ms = NAN;
	json_t *value;
	size_t i;

	json_array_foreach(json_object_get(thin, "values"), i, value)
		if (json_number_value(value) == 1000)
			top_ms = json_get_number(thin, "start_ms") +
				 (double)i * json_get_number(thin, "interval_ms");
	ck_assert_uint_le(i, 200);
	ck_assert_double_eq_tol(top_ms, 0.05, 0.15);
}
END_TEST
