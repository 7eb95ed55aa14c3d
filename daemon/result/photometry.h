/* SPDX-License-Identifier: MIT */
/* The datasheets' optical formulas. Readings that allow no result give NAN. */
#pragma once

#include <stddef.h>

/** The mean of `count` luminances. */
double photometry_mean(const double *luminances, size_t count);

/** The brightest of `count` luminances over the darkest. */
double photometry_uniformity(const double *luminances, size_t count);

/** White over black. */
double photometry_contrast(double white, double black);

/** By how many percent a black window elsewhere changes the luminance of a place. */
double photometry_crosstalk_percent(double without_window, double with_window);

/** The area between three primaries in CIE 1931, in percent of that of NTSC's. */
double photometry_ntsc_percent(const double x[3], const double y[3]);
