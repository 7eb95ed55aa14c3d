/* SPDX-License-Identifier: MIT */
#include "result/photometry.h"

#include <math.h>

/* A meter's zero may be slightly off, and a ratio over such a reading would be no figure at all. */
static double ratio(double above, double below)
{
	return below > 0 ? above / below : NAN;
}

double photometry_mean(const double *luminances, size_t count)
{
	double sum = 0;

	for (size_t i = 0; i < count; i++)
		sum += luminances[i];
	return sum / (double)count;
}

double photometry_uniformity(const double *luminances, size_t count)
{
	double darkest = INFINITY;
	double brightest = 0;

	for (size_t i = 0; i < count; i++) {
		if (isnan(luminances[i]))
			return NAN;
		darkest = fmin(darkest, luminances[i]);
		brightest = fmax(brightest, luminances[i]);
	}
	return ratio(brightest, darkest);
}

double photometry_contrast(double white, double black)
{
	return ratio(white, black);
}

double photometry_crosstalk_percent(double without_window, double with_window)
{
	return ratio(fabs(with_window - without_window), without_window) * 100;
}

static double area(const double x[3], const double y[3])
{
	return fabs(x[0] * (y[1] - y[2]) + x[1] * (y[2] - y[0]) + x[2] * (y[0] - y[1])) / 2;
}

double photometry_ntsc_percent(const double x[3], const double y[3])
{
	static const double ntsc_x[] = { 0.67, 0.21, 0.14 };
	static const double ntsc_y[] = { 0.33, 0.71, 0.08 };

	return area(x, y) / area(ntsc_x, ntsc_y) * 100;
}
