/* SPDX-License-Identifier: MIT */
#include "result/verdict.h"

#include "base/text.h"

static const char *const names[] = {
	[VERDICT_PENDING] = "pending", [VERDICT_PASS] = "pass",	      [VERDICT_FAIL] = "fail",
	[VERDICT_ERROR] = "error",     [VERDICT_ABORTED] = "aborted", [VERDICT_SKIPPED] = "skipped",
};

const char *verdict_name(enum verdict verdict)
{
	return names[verdict];
}

enum verdict verdict_parse(const char *name)
{
	int index = name ? text_find(name, names, ARRAY_SIZE(names)) : -1;

	return index < 0 ? VERDICT_PENDING : (enum verdict)index;
}
