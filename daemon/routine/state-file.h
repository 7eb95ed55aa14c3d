/* SPDX-License-Identifier: MIT */
/* A small JSON file in the state directory, which is replaced whole or not at all. */
#pragma once

#include "base/error.h"
#include "base/json.h"

/** Returns its object. Fails with ENOENT if there is no such file. */
json_t *state_file_read(const char *path, struct error *err);

/** Replaces it. A `durable` one is on the disk when this returns. */
bool state_file_write(const char *path, const json_t *object, bool durable, struct error *err);
