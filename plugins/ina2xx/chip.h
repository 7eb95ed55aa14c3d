/* SPDX-License-Identifier: MIT */
/* The registers of the INA226 and INA228 shunt monitors, apart from the bus that reaches them. */
#pragma once

#include "common/support.h"

enum ina_input {
	INA_SHUNT,
	INA_BUS,
};

/** Registers travel with their most significant byte first. On failure errno says why. */
struct ina_bus {
	bool (*read)(void *context, uint8_t address, uint8_t *bytes, size_t count);
	bool (*write)(void *context, uint8_t address, const uint8_t bytes[2]);
	void *context;
};

struct ina_chip;

struct ina {
	const struct ina_chip *chip;
	struct ina_bus bus;
	unsigned int averaging; /* its code */
};

/** Chooses the chip by its name, and how many conversions of about a millisecond make a reading. */
int ina_init(struct ina *ina, const char *name, double averages, struct paneltest_error *error);

const char *ina_name(const struct ina *ina);

/** The shortest conversion that the chip has. */
double ina_least_interval_s(const struct ina *ina);

/** Checks that the chip is the chosen one, and only then resets it. */
int ina_start(const struct ina *ina, struct paneltest_error *error);

/** Starts one conversion and waits for it. A result at the end of the range is a failure. */
int ina_measure(const struct ina *ina, enum ina_input input, double *volts,
		struct paneltest_error *error);
