/* SPDX-License-Identifier: MIT */
/* EDIDs in files. */
#pragma once

#include "base/error.h"
#include "panel/edid.h"

/** Reads a file of bytes, or of hex pairs with # comments. The EDID need not be valid. */
bool edid_load(const char *path, struct edid *edid, struct error *err);
