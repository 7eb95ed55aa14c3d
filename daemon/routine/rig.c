/* SPDX-License-Identifier: MIT */
#include "routine/rig.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>

#include "base/file.h"
#include "base/log.h"
#include "base/text.h"
#include "base/unix-socket.h"
#include "config/checks.h"
#include "instrument/guard.h"
#include "routine/supplies.h"
#include "sim/bench-link.h"

#define BENCH_GRACE_US 3000000

struct rig *rig_claim(const struct config *config, const struct fixture_config *fixture,
		      struct error *err)
{
	AUTO(free) char *path = config_fixture_file(config, fixture, "lock");

	if (!file_make_directory(config->state_dir, err))
		return NULL;

	AUTO(close) int lock = open(path, O_RDONLY | O_CREAT | O_CLOEXEC, 0660);

	if (lock < 0) {
		error_errno(err, "cannot open %s", path);
		return NULL;
	}
	if (flock(lock, LOCK_EX | LOCK_NB) < 0) {
		error_set(err, "fixture %s is in use by another paneltest; stop that one first",
			  fixture->name);
		err->errnum = EBUSY;
		return NULL;
	}

	struct rig *rig = xcalloc(1, sizeof(*rig));

	*rig = (struct rig){ .config = config, .fixture = fixture, .lock = steal_fd(&lock) };
	rig->channels = xcalloc(fixture->instruments.source_count + 1, sizeof(*rig->channels));
	for (size_t i = 0; i < fixture->instruments.instrument_count; i++)
		rig->instruments[i] = instrument_new(&fixture->instruments.instruments[i]);
	return rig;
}

static void drop_keeper(struct rig *rig)
{
	if (rig->keeper)
		keeper_stop(STEAL(rig->keeper));
}

static void drop_ddc(struct rig *rig)
{
	if (rig->ddc)
		ddc_close(STEAL(rig->ddc));
}

void rig_free(struct rig *rig)
{
	drop_keeper(rig);
	drop_ddc(rig);
	for (size_t i = 0; i < rig->fixture->instruments.instrument_count; i++)
		instrument_free(rig->instruments[i]);
	guard_stop(&rig->guard, false);
	child_stop(&rig->bench, BENCH_GRACE_US);
	close(rig->lock);
	free(rig->channels);
	free(rig);
}

/* A bench that already answers is used as it is: a test's own, or one that outlived a station. */
static bool ensure_bench(struct rig *rig, struct error *err)
{
	const char *socket = rig->fixture->wiring.ddc.adapter;
	AUTO(close) int connection = unix_connect(socket, err);
	AUTO(free) char *trace = config_fixture_file(rig->config, rig->fixture, "trace");

	if (connection >= 0)
		return true;
	drop_keeper(rig);
	child_stop(&rig->bench, 0);
	return bench_start(&rig->bench, socket, trace, err);
}

static bool secure_rails(struct rig *rig, struct error *err)
{
	if (rig->fixture->simulated && !ensure_bench(rig, err))
		return false;
	if (rig->keeper) {
		keeper_ask(rig->keeper,
			   (struct keeper_request){ KEEPER_MOVE, .target = LEVEL_OFF });
		if (keeper_settle(rig->keeper, err) &&
		    keeper_status(rig->keeper)->cut < CUT_STOPPED)
			return true;
		drop_keeper(rig);
	}

	struct keeper_setup setup = { rig->fixture->wiring, .cold = rig->fixture->simulated };
	AUTO(free) char *memory = config_fixture_file(rig->config, rig->fixture, "power");

	if (!TEXT_COPY(setup.memory, memory))
		return error_set(err, "the path of the state directory is too long");
	rig->keeper = keeper_start(&setup, err);
	return rig->keeper != NULL;
}

bool rig_secure(struct rig *rig, struct error *err)
{
	struct error second;

	if (secure_rails(rig, err))
		return supplies_switch_off(rig, err);
	/* Lines that another station holds mean a test in progress, whose supplies are not ours. */
	if (err->errnum != EBUSY)
		supplies_switch_off(rig, &second);
	return false;
}

static bool connect_instrument(struct rig *rig, size_t index, const struct waiter *waiter,
			       struct error *err)
{
	const struct instrument_setup *setup = &rig->fixture->instruments;

	if (!instrument_connect(rig->instruments[index], &rig->identities[index], waiter, err))
		return false;
	for (size_t i = 0; i < setup->source_count; i++)
		if (setup->sources[i].instrument == index &&
		    quantity_ability(setup->sources[i].quantity) == PANELTEST_CAN_CAPTURE &&
		    !instrument_describe(rig->instruments[index], setup->sources[i].channel,
					 &rig->channels[i], waiter, err))
			return false;
	return true;
}

static bool mind_calibrations(struct rig *rig, struct error *err)
{
	const struct instrument_setup *setup = &rig->fixture->instruments;
	struct day today = day_of(clock_wall_us());

	for (size_t i = 0; i < setup->instrument_count; i++) {
		const struct instrument_spec *spec = &setup->instruments[i];

		if (calibration_holds(&spec->calibration, spec->name, today, err))
			continue;
		if (setup->stops_when_overdue)
			return false;
		if (!text_equal(rig->warned.text, today.text))
			log_say(LOG_WARNING, "fixture %s: %s", rig->fixture->name, err->text);
	}
	rig->warned = today;
	return true;
}

/* The kernel cannot finish removing a USB bridge while anyone has its I2C adapter open. */
static void drop_instruments(struct rig *rig)
{
	for (size_t i = 0; i < rig->fixture->instruments.instrument_count; i++) {
		instrument_free(rig->instruments[i]);
		rig->instruments[i] = instrument_new(&rig->fixture->instruments.instruments[i]);
	}
}

bool rig_prepare(struct rig *rig, const struct waiter *waiter, struct error *err)
{
	/* Opened anew each time, because a bridge that was plugged in again is another device. */
	drop_ddc(rig);
	if (!rig_secure(rig, err) || !mind_calibrations(rig, err) ||
	    (!checks_waived(rig->fixture, "edid") &&
	     !(rig->ddc = ddc_open(&rig->fixture->wiring.ddc, err)))) {
		drop_instruments(rig);
		return false;
	}
	for (size_t i = 0; i < rig->fixture->instruments.instrument_count; i++)
		if (!connect_instrument(rig, i, waiter, err))
			return false;
	return true;
}

static bool set_fault(int connection, const char *fault, struct error *err)
{
	AUTO(free) char *command = xasprintf("fault %s", fault);

	return bench_ask(connection, command, NULL, 0, err);
}

bool rig_load_panel(struct rig *rig, const struct job *job, struct error *err)
{
	if (!rig->fixture->simulated)
		return true;

	const struct profile *profile = job->label.profile;
	const struct edid *golden = &profile_hardware(profile, job->label.hw_code)->edids[0];
	AUTO(close) int connection = unix_connect(rig->fixture->wiring.ddc.adapter, err);

	return connection >= 0 &&
	       bench_place_panel(connection, profile, job->sim.edid.size ? &job->sim.edid : golden,
				 err) &&
	       (!job->sim.fault[0] || set_fault(connection, job->sim.fault, err));
}

void rig_unload_panel(struct rig *rig, const struct job *job)
{
	struct error ignored; /* a bench that is gone has no fault left */

	if (!rig->fixture->simulated || !job->sim.fault[0])
		return;

	AUTO(close) int connection = unix_connect(rig->fixture->wiring.ddc.adapter, &ignored);

	if (connection >= 0)
		set_fault(connection, "none", &ignored);
}

bool rig_is_simulated(const struct rig *rig)
{
	bool simulated = rig->fixture->simulated;

	for (size_t i = 0; i < rig->fixture->instruments.instrument_count; i++)
		simulated |= rig->identities[i].simulated != 0;
	return simulated;
}

json_t *rig_describe_instruments(const struct rig *rig)
{
	const struct instrument_setup *setup = &rig->fixture->instruments;
	struct day today = day_of(clock_wall_us());
	json_t *list = json_array();

	for (size_t i = 0; i < setup->instrument_count; i++) {
		const struct instrument_spec *spec = &setup->instruments[i];
		json_t *entry = json_pack("{ss ss so}", "name", spec->name, "plugin", spec->plugin,
					  "identity", json_from_text(rig->identities[i].text));

		json_object_update_new(entry, calibration_to_json(&spec->calibration, today));
		json_array_append_new(list, entry);
	}
	return list;
}
