/* SPDX-License-Identifier: MIT */
/* A state directory for one run on the simulated bench. */
#pragma once

#include "base/error.h"

/** Makes an empty directory, and returns its path. */
char *scratch_make(struct error *err);

/** Removes the directory with all that it holds, and frees the path. */
void scratch_remove(char *path);
DEFINE_AUTO(char, scratch_remove)
