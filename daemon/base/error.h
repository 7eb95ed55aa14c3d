/* SPDX-License-Identifier: MIT */
/*
 * An error is a sentence that gains context on its way up. A function that can fail takes a
 * `struct error *` last and returns false, NULL or -1. The setters return false, so that
 * `return error_set(...)` ends a function.
 */
#pragma once

#include <stdbool.h>

#include "base/memory.h"

struct error {
	int errnum; /* the errno behind it, or 0 */
	char text[768];
};

/** Replaces the sentence. */
bool error_set(struct error *err, const char *format, ...) PRINTF_LIKE(2);

/** Replaces the sentence, and appends what errno says. */
bool error_errno(struct error *err, const char *format, ...) PRINTF_LIKE(2);

/** Puts "context: " before the sentence. */
bool error_wrap(struct error *err, const char *format, ...) PRINTF_LIKE(2);

/* Lets the analyzer, which sees one file at a time, know that they return false. */
#ifdef __clang_analyzer__
#define error_set(...) (error_set(__VA_ARGS__), false)
#define error_errno(...) (error_errno(__VA_ARGS__), false)
#define error_wrap(...) (error_wrap(__VA_ARGS__), false)
#endif
