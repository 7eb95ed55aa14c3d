/* SPDX-License-Identifier: MIT */
#include "instrument/calibration.h"

#include <time.h>

#include "base/text.h"

#define DAY_FORMAT "%Y-%m-%d"

static struct day day_from(const struct tm *fields)
{
	struct day day;

	if (strftime(day.text, sizeof(day.text), DAY_FORMAT, fields) != sizeof(day.text) - 1)
		day.text[0] = '\0';
	return day;
}

struct day day_of(int64_t wall_us)
{
	time_t seconds = (time_t)(wall_us / 1000000);
	struct tm fields = { 0 };

	localtime_r(&seconds, &fields);
	return day_from(&fields);
}

/* "" unless `text` is a day that exists, written in full. */
static struct day years_after(const char *text, int years)
{
	struct tm fields = { 0 };

	if (!strptime(text, DAY_FORMAT, &fields) || timegm(&fields) < 0 ||
	    !text_equal(day_from(&fields).text, text))
		return (struct day){ "" };
	fields.tm_year += years;
	timegm(&fields);
	return day_from(&fields);
}

static struct day read_day(conf_node *instrument, const char *key)
{
	const char *text = conf_string(instrument, key, "");
	struct day day = years_after(text, 0);

	if (text[0] && !day.text[0])
		conf_fail(conf_find(instrument, key), "has to be a date such as \"2026-01-31\"");
	return day;
}

void calibration_read(conf_node *instrument, struct calibration *calibration)
{
	calibration->done = read_day(instrument, "calibrated");
	calibration->due = read_day(instrument, "calibration_due");
	if (!calibration->due.text[0])
		calibration->due = years_after(calibration->done.text, 1);
	if (strcmp(calibration->due.text, calibration->done.text) < 0)
		conf_fail(conf_find(instrument, "calibration_due"), "lies before calibrated");
}

static bool is_overdue(const struct calibration *calibration, struct day today)
{
	return calibration->due.text[0] && strcmp(today.text, calibration->due.text) > 0;
}

bool calibration_holds(const struct calibration *calibration, const char *instrument,
		       struct day today, struct error *err)
{
	return !is_overdue(calibration, today) ||
	       error_set(err,
			 "the calibration of instrument %s was due on %s; have it calibrated, and "
			 "enter the new date",
			 instrument, calibration->due.text);
}

json_t *calibration_to_json(const struct calibration *calibration, struct day today)
{
	return json_pack("{so so sb}", "calibrated", json_from_text_or_null(calibration->done.text),
			 "calibration_due", json_from_text_or_null(calibration->due.text),
			 "calibration_overdue", is_overdue(calibration, today));
}
