/* SPDX-License-Identifier: MIT */
#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

/* Builds aside first, because the arguments may point into `err`. */
static bool compose(struct error *err, int errnum, const char *cause, const char *format,
		    va_list args)
{
	struct error next = { .errnum = errnum };

	vsnprintf(next.text, sizeof(next.text), format, args);
	if (cause)
		text_append(next.text, sizeof(next.text), ": %s", cause);
	text_make_printable(next.text);
	*err = next;
	return false;
}

bool(error_set)(struct error *err, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	compose(err, 0, NULL, format, args);
	va_end(args);
	return false;
}

bool(error_errno)(struct error *err, const char *format, ...)
{
	int errnum = errno;
	char buffer[128];
	va_list args;

	va_start(args, format);
	compose(err, errnum, strerror_r(errnum, buffer, sizeof(buffer)), format, args);
	va_end(args);
	return false;
}

bool(error_wrap)(struct error *err, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	compose(err, err->errnum, err->text, format, args);
	va_end(args);
	return false;
}
