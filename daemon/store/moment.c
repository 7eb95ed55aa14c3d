/* SPDX-License-Identifier: MIT */
#include "store/moment.h"

#include <ctype.h>
#include <time.h>

#include "base/clock.h"
#include "base/text.h"

static bool parse_age(const char *text, int64_t now_ms, int64_t *moment_ms)
{
	static const char units[] = "mhdw";
	static const int64_t minutes[] = { 1, 60, 1440, 10080 };
	size_t digits = strspn(text, "0123456789");
	const char *unit =
		text[digits] ? strchr(units, tolower((unsigned char)text[digits])) : NULL;

	if (digits == 0 || digits > 6 || !unit || text[digits + 1])
		return false;
	*moment_ms = now_ms - strtol(text, NULL, 10) * minutes[unit - units] * 60000;
	return true;
}

static bool parse_day_name(const char *text, int64_t now_ms, int64_t *moment_ms)
{
	int days_ago = text_find(text, (const char *const[]){ "today", "yesterday" }, 2);
	struct tm now;

	if (days_ago < 0 || !localtime_r(&(time_t){ now_ms / 1000 }, &now))
		return false;
	*moment_ms = (int64_t)mktime(&(struct tm){ .tm_year = now.tm_year,
						   .tm_mon = now.tm_mon,
						   .tm_mday = now.tm_mday - days_ago,
						   .tm_isdst = -1 }) *
		     1000;
	return true;
}

static const char *parse_fraction(const char *text, int *ms)
{
	if (*text != '.')
		return text;
	for (int worth = 100; isdigit((unsigned char)*++text); worth /= 10)
		*ms += (*text - '0') * worth;
	return text;
}

static bool parse_calendar(const char *text, int64_t *moment_ms)
{
	struct tm time = { .tm_isdst = -1 };
	struct tm zone = { 0 };
	const char *rest =
		strspn(text, "0123456789") == 4 ? strptime(text, "%Y-%m-%d", &time) : NULL;
	int ms = 0;

	if (rest && *rest && strchr("Tt ", *rest))
		rest = strptime(rest + 1, "%H:%M", &time);
	if (rest && *rest == ':' && (rest = strptime(rest + 1, "%S", &time)))
		rest = parse_fraction(rest, &ms);
	if (!rest)
		return false;

	struct tm normal = time;
	int64_t seconds = timegm(&normal);
	bool local = !*rest;

	if (!local && (!(rest = strptime(rest, "%z", &zone)) || *rest))
		return false;
	if (normal.tm_mday != time.tm_mday) /* such as 30 February */
		return false;
	*moment_ms = (local ? mktime(&time) : seconds - zone.tm_gmtoff) * 1000 + ms;
	return true;
}

bool moment_parse(const char *text, int64_t now_ms, int64_t *moment_ms, struct error *err)
{
	return parse_calendar(text, moment_ms) || parse_age(text, now_ms, moment_ms) ||
	       parse_day_name(text, now_ms, moment_ms) ||
	       error_set(err,
			 "\"%.40s\" is no time; write 2026-01-31, 2026-01-31T08:00, today, "
			 "yesterday, "
			 "12h or 7d",
			 text);
}

int64_t moment_of_record(const json_t *record)
{
	int64_t started_ms;

	return parse_calendar(json_get_text(record, "started"), &started_ms) ? started_ms : 0;
}

void moment_format_local(int64_t moment_ms, const char *format, char *text, size_t size)
{
	struct tm local;

	if (!localtime_r(&(time_t){ moment_ms / 1000 }, &local) ||
	    !strftime(text, size, format, &local))
		text[0] = '\0';
}

json_t *moment_to_json(int64_t moment_ms)
{
	char text[CLOCK_TEXT_SIZE];

	clock_format(moment_ms * 1000, text);
	return json_string(text);
}
