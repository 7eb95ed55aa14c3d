/* SPDX-License-Identifier: MIT */
#include "ina2xx/chip.h"

#include <errno.h>

#define TEXAS_INSTRUMENTS 0x5449
#define REGISTER_RESET 0x00
#define RESET 0x8000
#define POLL_S 0.001
#define PATIENCE_S 0.5

struct ina_chip {
	const char *name;
	uint8_t maker_register; /* the part's number is in the next */
	unsigned int part;
	double least_interval_s;
	double conversion_s;
	uint8_t mode_register;
	unsigned int averaging_shift;
	uint8_t flag_register;
	uint32_t ready;
	uint32_t overflow;
	size_t result_bytes;
	unsigned int result_bits; /* the highest of its bytes, with a sign */
	struct {
		uint8_t result_register;
		uint16_t mode; /* one conversion of this input, taking `conversion_s` */
		double step_v;
	} inputs[2];
};

static const struct ina_chip chips[] = {
	{ .name = "INA226",
	  .maker_register = 0xfe,
	  .part = 0x226,
	  .least_interval_s = 140e-6,
	  .conversion_s = 1100e-6,
	  .mode_register = 0x00,
	  .averaging_shift = 9,
	  .flag_register = 0x06,
	  .ready = 1 << 3,
	  .overflow = 1 << 2,
	  .result_bytes = 2,
	  .result_bits = 16,
	  .inputs = { [INA_SHUNT] = { 0x01, 0x4121, 2.5e-6 },
		      [INA_BUS] = { 0x02, 0x4122, 1.25e-3 } } },
	{ .name = "INA228",
	  .maker_register = 0x3e,
	  .part = 0x228,
	  .least_interval_s = 50e-6,
	  .conversion_s = 1052e-6,
	  .mode_register = 0x01,
	  .averaging_shift = 0,
	  .flag_register = 0x0b,
	  .ready = 1 << 1,
	  .overflow = 1 << 9,
	  .result_bytes = 3,
	  .result_bits = 20,
	  .inputs = { [INA_SHUNT] = { 0x04, 0x2b68, 312.5e-9 },
		      [INA_BUS] = { 0x05, 0x1b68, 195.3125e-6 } } },
};

static const double averaged[] = { 1, 4, 16, 64, 128, 256, 512, 1024 };

int ina_init(struct ina *ina, const char *name, double averages, struct paneltest_error *error)
{
	ina->chip = NULL;
	for (size_t i = 0; i < COUNT_OF(chips); i++)
		if (strcasecmp(chips[i].name, name) == 0)
			ina->chip = &chips[i];
	if (!ina->chip)
		return paneltest_fail(error, "the option chip has to be ina226 or ina228");
	for (ina->averaging = 0; ina->averaging < COUNT_OF(averaged); ina->averaging++)
		if (averaged[ina->averaging] == averages)
			return 0;
	return paneltest_fail(error,
			      "the option averages has to be 1, 4, 16, 64, 128, 256, 512 or 1024");
}

const char *ina_name(const struct ina *ina)
{
	return ina->chip->name;
}

double ina_least_interval_s(const struct ina *ina)
{
	return ina->chip->least_interval_s;
}

static int fail_on_bus(const struct ina *ina, struct paneltest_error *error)
{
	error->lost = 1;
	return paneltest_fail(error, "the %s does not answer: %s; check its address and its wires",
			      ina->chip->name, strerror(errno));
}

static bool get(const struct ina *ina, uint8_t address, size_t count, uint32_t *value)
{
	uint8_t bytes[3] = { 0 };

	if (!ina->bus.read(ina->bus.context, address, bytes, count))
		return false;
	*value = 0;
	for (size_t i = 0; i < count; i++)
		*value = *value << 8 | bytes[i];
	return true;
}

static bool put(const struct ina *ina, uint8_t address, unsigned int value)
{
	return ina->bus.write(ina->bus.context, address,
			      (const uint8_t[]){ (uint8_t)(value >> 8), (uint8_t)value });
}

int ina_start(const struct ina *ina, struct paneltest_error *error)
{
	const struct ina_chip *chip = ina->chip;
	uint32_t maker;
	uint32_t part;

	if (!get(ina, chip->maker_register, 2, &maker) ||
	    !get(ina, chip->maker_register + 1, 2, &part))
		return fail_on_bus(ina, error);
	/* The low four bits are the revision. */
	if (maker != TEXAS_INSTRUMENTS || part >> 4 != chip->part)
		return paneltest_fail(error,
				      "this is no %s: its identity is %04x %04x, not %04x %03x0",
				      chip->name, maker, part, TEXAS_INSTRUMENTS, chip->part);
	/* Whoever had it before may have chosen another range. */
	return put(ina, REGISTER_RESET, RESET) ? 0 : fail_on_bus(ina, error);
}

static int convert(const struct ina *ina, enum ina_input input, uint32_t *flags,
		   struct paneltest_error *error)
{
	const struct ina_chip *chip = ina->chip;
	double takes_s = chip->conversion_s * averaged[ina->averaging];

	/* Writing the mode drops any conversion under way; reading the flags, any word of an old
	 * one. */
	if (!put(ina, chip->mode_register, 0) || !get(ina, chip->flag_register, 2, flags) ||
	    !put(ina, chip->mode_register,
		 chip->inputs[input].mode | ina->averaging << chip->averaging_shift))
		return fail_on_bus(ina, error);
	plugin_sleep_s(takes_s);

	double give_up_s = plugin_now_s() + takes_s + PATIENCE_S;

	for (;;) {
		bool overdue = plugin_now_s() > give_up_s;

		if (!get(ina, chip->flag_register, 2, flags))
			return fail_on_bus(ina, error);
		if (*flags & chip->ready)
			return 0;
		if (overdue)
			return paneltest_fail(error, "the %s does not finish its conversion",
					      chip->name);
		plugin_sleep_s(POLL_S);
	}
}

int ina_measure(const struct ina *ina, enum ina_input input, double *volts,
		struct paneltest_error *error)
{
	const struct ina_chip *chip = ina->chip;
	int32_t reach = 1 << (chip->result_bits - 1);
	uint32_t flags = 0;
	uint32_t result;

	if (convert(ina, input, &flags, error) < 0)
		return -1;
	if (!get(ina, chip->inputs[input].result_register, chip->result_bytes, &result))
		return fail_on_bus(ina, error);

	int32_t steps = (int32_t)(result >> (8 * chip->result_bytes - chip->result_bits));

	steps -= steps >= reach ? 2 * reach : 0;
	if (flags & chip->overflow || abs(steps) >= reach - 1)
		return paneltest_fail(error,
				      "the %s overflows: its %s input reaches only %.4g V; look "
				      "for a short, or %s",
				      chip->name, input == INA_SHUNT ? "shunt" : "bus",
				      reach * chip->inputs[input].step_v,
				      input == INA_SHUNT ? "use a smaller shunt" : "use a divider");
	*volts = steps * chip->inputs[input].step_v;
	return 0;
}
