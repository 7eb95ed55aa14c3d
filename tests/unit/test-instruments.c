/* SPDX-License-Identifier: MIT */
/* The parts of instruments that need no device: registers, the software trigger, and dates. */
#include <errno.h>

#include "iio/recorder.h"
#include "ina2xx/chip.h"
#include "instrument/calibration.h"
#include "unit.h"

/* A chip that has its next result ready only after a conversion was started. */
struct registers {
	uint32_t values[256];
	uint8_t mode;
	uint8_t flags;
	uint32_t ready;
	unsigned int writes;
	bool absent;
};

static bool read_register(void *context, uint8_t address, uint8_t *bytes, size_t count)
{
	struct registers *chip = context;

	for (size_t i = 0; i < count; i++)
		bytes[i] = (uint8_t)(chip->values[address] >> 8 * (count - 1 - i));
	if (address == chip->flags)
		chip->values[address] &= ~chip->ready;
	errno = ENXIO;
	return !chip->absent;
}

static bool write_register(void *context, uint8_t address, const uint8_t bytes[2])
{
	struct registers *chip = context;

	chip->writes++;
	chip->values[address] = (uint32_t)(bytes[0] << 8 | bytes[1]);
	if (address == chip->mode && chip->values[address] != 0)
		chip->values[chip->flags] |= chip->ready;
	return true;
}

static struct ina chip_on(struct registers *chip, const char *name)
{
	struct ina ina = { .bus = { read_register, write_register, chip } };
	struct paneltest_error error;

	if (strcmp(name, "ina226") == 0)
		*chip = (struct registers){
			{ [0xfe] = 0x5449, [0xff] = 0x2260 }, 0x00, 0x06, .ready = 8
		};
	else
		*chip = (struct registers){
			{ [0x3e] = 0x5449, [0x3f] = 0x2281 }, 0x01, 0x0b, .ready = 2
		};
	ck_assert_int_eq(ina_init(&ina, name, 4, &error), 0);
	return ina;
}

static const struct conversion {
	const char *chip;
	enum ina_input input;
	uint8_t address;
	uint32_t result;
	uint32_t mode;
	double volts; /* NAN for an overflow */
} conversions[] = {
	{ "ina226", INA_SHUNT, 0x01, 0x1f40, 0x4321, 0.02 },
	{ "ina226", INA_SHUNT, 0x01, 0x8300, 0x4321, -0.08 },
	{ "ina226", INA_BUS, 0x02, 0x2570, 0x4322, 11.98 },
	{ "ina226", INA_SHUNT, 0x01, 0x7fff, 0x4321, NAN },
	{ "ina226", INA_SHUNT, 0x01, 0x8000, 0x4321, NAN },
	{ "ina228", INA_SHUNT, 0x04, 0x4bf000, 0x2b69, 0.0972 },
	{ "ina228", INA_SHUNT, 0x04, 0xfffff0, 0x2b69, -312.5e-9 },
	{ "ina228", INA_BUS, 0x05, 0x3c0000, 0x1b69, 48 },
	{ "ina228", INA_SHUNT, 0x04, 0x7ffff0, 0x2b69, NAN },
};

TEST_ROWS(a_shunt_monitor_converts, ARRAY_SIZE(conversions))
{
	const struct conversion *row = &conversions[_i];
	struct paneltest_error error = { 0 };
	struct registers chip;
	struct ina ina = chip_on(&chip, row->chip);
	double volts = NAN;

	ck_assert_int_eq(ina_start(&ina, &error), 0);
	chip.values[row->address] = row->result;
	ck_assert_int_eq(ina_measure(&ina, row->input, &volts, &error), isnan(row->volts) ? -1 : 0);
	ck_assert_uint_eq(chip.values[chip.mode], row->mode);
	if (isnan(row->volts))
		assert_contains(error.text, "overflows");
	else
		ck_assert_double_eq_tol(volts, row->volts, 1e-12);
}
END_TEST

TEST(another_chip_is_not_written_to)
{
	struct paneltest_error error = { 0 };
	struct registers chip;
	struct ina ina = chip_on(&chip, "ina228");

	chip.values[0x3f] = 0x2381;
	ck_assert_int_eq(ina_start(&ina, &error), -1);
	assert_contains(error.text, "no INA228: its identity is 5449 2381");
	chip.absent = true;
	ck_assert_int_eq(ina_start(&ina, &error), -1);
	assert_contains(error.text, "does not answer");
	ck_assert_uint_eq(chip.writes, 0);
}
END_TEST

TEST(an_old_result_is_not_taken)
{
	struct paneltest_error error = { 0 };
	struct registers chip;
	struct ina ina = chip_on(&chip, "ina228");
	double volts;

	chip.values[chip.flags] = chip.ready;
	chip.mode = 0xff; /* so it never converts */
	ck_assert_int_eq(ina_measure(&ina, INA_BUS, &volts, &error), -1);
	assert_contains(error.text, "does not finish");
}
END_TEST

static const struct paneltest_capture capture = { .channel_count = 2,
						  .trigger_level = 1,
						  .trigger_rising = true,
						  .before_s = 10,
						  .after_s = 20 };

/* Channel 0 has a glitch at 50 and its edge at 100; channel 1 counts. Stamps jump by `gap_s` at
 * 110. */
static int record(struct recorder *recorder, double gap_s, float **samples,
		  struct paneltest_waveform *wave, struct paneltest_error *error)
{
	ck_assert_int_eq(recorder_start(recorder, &capture, 1, error), 0);
	for (int i = 0; i < 200; i++)
		recorder_feed(recorder, (const float[]){ i == 50 || i >= 100 ? 2 : 0, (float)i },
			      2 * i + (i < 110 ? 0 : gap_s));
	ck_assert_int_eq(recorder->state, RECORDER_DONE);
	return recorder_trace(recorder, 1, samples, wave, error);
}

TEST(a_stream_is_cut_around_its_edge)
{
	struct paneltest_error error = { 0 };
	struct recorder recorder = { 0 };
	struct paneltest_waveform wave;
	AUTO(free) float *samples = NULL;

	ck_assert_int_eq(record(&recorder, 0, &samples, &wave, &error), 0);
	ck_assert_double_eq(wave.interval_s, 2);
	ck_assert_double_eq(wave.start_s, -20);
	ck_assert_uint_gt(wave.count, 30);
	for (size_t i = 0; i < wave.count; i++)
		ck_assert_float_eq(samples[i], 90 + (float)i);
	ck_assert_int_eq(record(&recorder, NAN, &samples, &wave, &error), 0);
	ck_assert_double_eq(wave.interval_s, 1);
	ck_assert_int_eq(record(&recorder, 10, &samples, &wave, &error), -1);
	assert_contains(error.text, "samples were lost");
	recorder_clear(&recorder);
}
END_TEST

TEST(a_level_is_no_edge)
{
	struct paneltest_error error = { 0 };
	struct recorder recorder = { 0 };

	ck_assert_int_eq(recorder_start(&recorder, &capture, 1, &error), 0);
	for (int i = 0; i < 200; i++)
		recorder_feed(&recorder, (const float[]){ 2, 0 }, NAN);
	ck_assert_int_eq(recorder.state, RECORDER_WAITING);
	recorder_clear(&recorder);
}
END_TEST

static const struct {
	const char *keys;
	struct day today;
	bool holds;
} calibrations[] = {
	{ "", { "2099-01-01" }, true },
	{ "calibrated = \"2025-03-01\";", { "2026-03-01" }, true },
	{ "calibrated = \"2025-03-01\";", { "2026-03-02" }, false },
	{ "calibrated = \"2024-02-29\";", { "2025-03-02" }, false },
	{ "calibrated = \"2025-03-01\"; calibration_due = \"2027-03-01\";",
	  { "2026-03-02" },
	  true },
	{ "calibration_due = \"2025-12-31\";", { "2026-01-01" }, false },
};

TEST_ROWS(a_calibration_holds_through_its_last_day, ARRAY_SIZE(calibrations))
{
	struct error err;
	AUTO(conf_free) struct conf *conf = conf_parse("test", calibrations[_i].keys, &err);
	struct calibration calibration;

	calibration_read(conf_root(conf), &calibration);
	ck_assert_msg(conf_finish(conf, &err), "%s", err.text);
	ck_assert(calibration_holds(&calibration, "meter", calibrations[_i].today, &err) ==
		  calibrations[_i].holds);
}
END_TEST
