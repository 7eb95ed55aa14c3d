/* SPDX-License-Identifier: MIT */
/* Finds a kernel device by what it is, since its number changes. */
#pragma once

#include <limits.h>

#include "common/support.h"

/** The real path of the device behind a class's entry, or else that of the entry. */
void sysfs_device(const char *entry, char path[PATH_MAX]);

/**
 * Finds the one entry of the directory `class` whose `name` attribute fits a shell pattern, and the
 * path of whose device ends in the pattern `device`.
 */
int sysfs_find(const char *class, const char *name, const char *device, char found[PATH_MAX],
	       struct paneltest_error *error);
