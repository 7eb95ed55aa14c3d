/* SPDX-License-Identifier: MIT */
/* A record in the form that a sink wants. The same record always gives the same bytes. */
#pragma once

#include "mes/sink.h"

#define CFX_TOPIC "CFX.Production.TestAndInspection"
#define CFX_MESSAGE CFX_TOPIC ".UnitsTested"

/** Returns what is sent, to be freed. */
char *format_record(const struct sink *sink, const json_t *record);

/** The media type of that. */
const char *format_media_type(const struct sink *sink);

/**
 * Returns a record as a flat list of { step, measurement, pattern, value, unit, min, max, result,
 * code, message }. Where no measurement shows a step's verdict, the step has a row of its own, and
 * where no step shows the test's, so has the test: rows that all pass mean a pass.
 */
json_t *format_rows(const json_t *record);

/** Returns a report in the WATS Standard JSON Format. */
json_t *format_wsjf(const struct sink *sink, const json_t *record);

/** Returns an IPC-CFX envelope with a UnitsTested message. */
json_t *format_cfx(const struct sink *sink, const json_t *record);

/** Returns the station's CFX handle, to be freed. */
char *format_cfx_handle(const struct sink *sink, const json_t *record);
