/* SPDX-License-Identifier: MIT */
/* The MES's half of the target `http`. */
#pragma once

#include "fuzz.h"

/** Has a record delivered to an MES that answers with a line "STATUS RETRY_AFTER" and a body. */
void fuzz_mes_reply(struct input *input);
