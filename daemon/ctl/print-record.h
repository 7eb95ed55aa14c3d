/* SPDX-License-Identifier: MIT */
/* Records for people at a terminal. */
#pragma once

#include "base/json.h"

/** Prints the steps and measurements as a table, and then the verdict. */
void print_record(const json_t *record);

/** Prints the time, verdict, panel and cause on one line. */
void print_record_line(const json_t *record);

/** Prints all of print_record() but its heading: the table of steps, and the verdict. */
void print_record_steps(const json_t *record);
