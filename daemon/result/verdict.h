/* SPDX-License-Identifier: MIT */
/* What a test, a step or a measurement comes to. */
#pragma once

enum verdict {
	VERDICT_PENDING, /* not judged yet; on no finished record */
	VERDICT_PASS,
	VERDICT_FAIL,  /* the panel's fault */
	VERDICT_ERROR, /* the station's fault: the panel is not judged */
	VERDICT_ABORTED,
	VERDICT_SKIPPED, /* of steps only */
};

/** The word on records. */
const char *verdict_name(enum verdict verdict);

/** The verdict for a word in any case; VERDICT_PENDING for NULL or any other. */
enum verdict verdict_parse(const char *name);
