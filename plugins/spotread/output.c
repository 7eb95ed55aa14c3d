/* SPDX-License-Identifier: MIT */
#include "spotread/output.h"

#include "common/support.h"

/* " Result is XYZ: X Y Z, Yxy: Y x y" */
bool spotread_result(const char *output, struct paneltest_light *light)
{
	static const char marker[] = ", Yxy: ";
	const char *line = strstr(output, "Result is XYZ: ");
	const char *end = line ? strpbrk(line, "\r\n") : NULL;
	const char *tail = end ? strstr(line, marker) : NULL;
	char text[128];
	double numbers[3];

	if (!tail || tail > end || end - tail >= (ptrdiff_t)sizeof(text))
		return false;
	tail += strlen(marker);
	snprintf(text, sizeof(text), "%.*s", (int)(end - tail), tail);
	if (!plugin_numbers(text, ' ', numbers, 3))
		return false;
	*light = (struct paneltest_light){ numbers[0], numbers[1], numbers[2] };
	return true;
}

bool spotread_wants_help(const char *output)
{
	return strcasestr(output, "any key to continue") || strcasestr(output, "key to retry");
}

void spotread_complaint(const char *output, char *line, size_t size)
{
	static const char *const telling[] = { "Diagnostic:", "Error", "failed" };

	snprintf(line, size, "it said nothing");
	while (*(output += strspn(output, " \t\r\n"))) {
		size_t length = strcspn(output, "\r\n");

		snprintf(line, size, "%.*s", (int)length, output);
		for (size_t i = 0; i < COUNT_OF(telling); i++)
			if (strstr(line, telling[i]))
				return;
		output += length;
	}
}
