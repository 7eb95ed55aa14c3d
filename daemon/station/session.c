/* SPDX-License-Identifier: MIT */
#include "station/session.h"

#include "base/clock.h"
#include "base/text.h"

void session_clear(struct session *session)
{
	*session = (struct session){ .assumed_until_us = session->assumed_until_us };
}

static bool add_all(struct job *job, const struct config *config, const char *const *scans,
		    size_t count, struct error *err)
{
	for (size_t i = 0; i < count; i++)
		if (!job_add_scan(job, config, scans[i], err))
			return false;
	return true;
}

static bool starts_another_panel(const struct label *held, const struct label *scanned)
{
	return !label_missing(scanned) || (held->serial[0] && scanned->serial[0] &&
					   !text_equal(held->serial, scanned->serial));
}

bool session_add(struct session *session, const struct config *config,
		 const struct work_order *order, const char *const *scans, size_t count,
		 int64_t now_us, struct job *job, struct error *err)
{
	/* On their own first: a stray barcode is refused without costing the scans so far. */
	*job = (struct job){ 0 };
	if (!add_all(job, config, scans, count, err))
		return false;
	/* A test is over sooner than an operator gets to the label's next barcode. */
	if (now_us < session->assumed_until_us && job->label.hw_code[0] && !job->label.serial[0])
		return error_set(err, "this may be the H/W code of the panel just tested, which "
				      "needed none; start the next label with its serial");

	if (now_us < session->expires_us &&
	    !starts_another_panel(&session->pending.label, &job->label)) {
		*job = session->pending;
		if (!add_all(job, config, scans, count, err)) {
			session_clear(session);
			return false;
		}
	}
	*session =
		(struct session){ .pending = *job,
				  .expires_us = now_us + ms_to_us(config->scan_timeout_s * 1000) };
	job->scanned_us = now_us;

	bool consistent = job_complete(job, config, order, err);
	bool whole = consistent && !label_missing(&job->label);

	if (whole && text_equal(job->hw_code_source, "profile"))
		session->assumed_until_us = session->expires_us;
	if (whole || !consistent)
		session_clear(session);
	return consistent;
}
