/* SPDX-License-Identifier: MIT */
/* Unix stream sockets at paths of any length. */
#pragma once

#include "base/error.h"

/** Listens at `path` without blocking, replacing a dead socket. Open to the user and group. */
int unix_listen(const char *path, struct error *err);

/** Returns a blocking connection to `path`. */
int unix_connect(const char *path, struct error *err);
