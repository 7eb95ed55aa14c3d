/* SPDX-License-Identifier: MIT */
/* EDIDs in files. */
#pragma once

#include "base/error.h"
#include "panel/edid.h"

/** Reads a file of bytes, or of hex pairs with # comments. The EDID need not be valid. */
bool edid_load(const char *path, struct edid *edid, struct error *err);

/** Returns the bytes as lines of 16 hex pairs, to be freed. */
char *edid_to_text(const struct edid *edid);

/** Writes edid_to_text() to a file named .hex or .txt, and the bare bytes to any other. */
bool edid_save(const char *path, const struct edid *edid, struct error *err);
