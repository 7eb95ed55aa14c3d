/* SPDX-License-Identifier: MIT */
/* Time. Intervals and deadlines are microseconds on CLOCK_MONOTONIC, which never jumps. */
#pragma once

#include <poll.h>
#include <stdint.h>

#define CLOCK_NEVER INT64_MAX
#define CLOCK_TEXT_SIZE sizeof("2026-01-31T23:59:59.999Z")

/** Converts to microseconds, rounding up so that a least wait is never shortened. */
int64_t ms_to_us(double ms);

static inline double us_to_ms(int64_t us)
{
	return (double)us / 1000;
}

static inline int64_t clock_earlier(int64_t a_us, int64_t b_us)
{
	return a_us < b_us ? a_us : b_us;
}

/** The monotonic clock. */
int64_t clock_now_us(void);

/** The calendar clock, since 1970. For stamps only, never for intervals or order. */
int64_t clock_wall_us(void);

/** Writes a calendar time as RFC 3339 in UTC, to the millisecond. */
void clock_format(int64_t wall_us, char text[CLOCK_TEXT_SIZE]);

/** poll() until a monotonic deadline, riding out signals. */
int clock_poll(struct pollfd *fds, nfds_t count, int64_t deadline_us);
