/* SPDX-License-Identifier: MIT */
/* Times what a test does with a million-point trace of the current, and with one of VDD. */
#include "result/waveform.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

#define POINTS 1000000
#define RUNS 21
#define START_S (-3.75e-3)
#define SPAN_S 28.75e-3
#define RC_S 0.5e-3

/* Each returns the sum of its findings, which is printed so that none can be optimised away. */
static double analyse_current(const struct waveform *trace)
{
	OWNED_WAVEFORM filtered = waveform_filter(trace, 5e-6);
	struct waveform before = waveform_slice(&filtered, -INFINITY, -3e-3);
	struct waveform_integrals sums = waveform_integrate(&filtered, waveform_mean(&before));

	json_decref(waveform_thin(trace, 200, 1000));
	return waveform_is_clipped(trace) + waveform_ripple(&before) +
	       waveform_peak(&filtered).value + sums.plain + sums.squared;
}

static double analyse_vdd(const struct waveform *trace)
{
	OWNED_WAVEFORM filtered = waveform_filter(trace, 1e-6);
	struct waveform before = waveform_slice(&filtered, -INFINITY, -3e-3);
	struct waveform settled = waveform_slice(&filtered, 20e-3, INFINITY);

	json_decref(waveform_thin(trace, 200, 1000));
	return waveform_is_clipped(trace) + waveform_ripple(&settled) +
	       waveform_transition_s(&filtered, waveform_mean(&before), waveform_mean(&settled));
}

static int compare(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

static void time_it(const char *name, bool rising, double (*analyse)(const struct waveform *))
{
	AUTO(free) float *samples = xcalloc(POINTS, sizeof(float));
	struct waveform trace = { samples, POINTS, START_S, SPAN_S / POINTS, -1, 5 };
	unsigned short seed[3] = { 1, 2, 3 };
	double took_ms[RUNS];
	double sum = 0;

	for (size_t i = 0; i < POINTS; i++) {
		double time_s = START_S + (double)i * trace.interval_s;
		double decay = exp(-time_s / RC_S);

		samples[i] = (float)((time_s < 0 ? 0
				      : rising	 ? 3.3 * (1 - decay)
						 : decay) +
				     0.02 * (erand48(seed) - 0.5));
	}
	for (int run = 0; run < RUNS; run++) {
		clock_t start = clock();

		sum += analyse(&trace);
		took_ms[run] = (double)(clock() - start) * 1000 / CLOCKS_PER_SEC;
	}
	qsort(took_ms, RUNS, sizeof(double), compare);
	printf("%-8s %d points, processor time: median %.2f ms, best %.2f ms, worst %.2f ms of %d "
	       "runs (checksum "
	       "%.4g)\n",
	       name, POINTS, took_ms[RUNS / 2], took_ms[0], took_ms[RUNS - 1], RUNS, sum / RUNS);
}

int main(void)
{
	time_it("current", false, analyse_current);
	time_it("vdd", true, analyse_vdd);
	return 0;
}
