/* SPDX-License-Identifier: MIT */
/* Rigol DS1000Z and DHO. */
#include "scpi/dialect.h"

/* Well below what either takes at once; larger reads have been seen to stall. */
#define CHUNK_BYTES 60000

static enum scope_state state(struct scope *scope)
{
	struct link *link = scope->link;

	if (!link_ask(link, ":TRIG:STAT?"))
		return SCOPE_BUSY;
	if (strcmp(link->reply, "WAIT") == 0)
		return SCOPE_WAITING;
	if (strcmp(link->reply, "STOP") == 0)
		return SCOPE_STOPPED;
	if (strcmp(link->reply, "RUN") != 0 && strcmp(link->reply, "TD") != 0 &&
	    strcmp(link->reply, "AUTO") != 0)
		link_reject_reply(link);
	return SCOPE_BUSY;
}

static bool is_stopped(struct scope *scope)
{
	return state(scope) == SCOPE_STOPPED;
}

/* It says STOP for a while after :SING, and RUN while it fills the time before the trigger. */
static bool is_armed(struct scope *scope)
{
	return state(scope) == SCOPE_WAITING;
}

static void set_up_inputs(struct scope *scope)
{
	const struct scope_setup *setup = &scope->setup;
	struct link *link = scope->link;
	unsigned int used = 0;

	for (size_t i = 0; i < setup->input_count; i++) {
		const struct scope_input *input = &setup->inputs[i];

		used |= 1U << input->number;
		link_send(link, ":CHAN%d:DISP 1", input->number);
		link_send(link, ":CHAN%d:COUP DC", input->number);
		link_send(link, ":CHAN%d:INV 0", input->number);
		link_send(link, ":CHAN%d:PROB 1", input->number);
		link_send(link, ":CHAN%d:VERN 1", input->number);
		link_send(link, ":CHAN%d:SCAL %g", input->number, input->division_v);
		link_send(link, ":CHAN%d:OFFS %g", input->number, -input->centre_v);
	}
	/* The memory is shared among the inputs that are on. */
	for (int number = 1; number <= scope->input_count; number++)
		if (!(used & 1U << number))
			link_send(link, ":CHAN%d:DISP 0", number);
}

static void set_up(struct scope *scope)
{
	const struct scope_setup *setup = &scope->setup;
	struct link *link = scope->link;

	/* The depth is taken only while it runs. */
	link_send(link, ":RUN");
	set_up_inputs(scope);
	link_send(link, ":ACQ:TYPE NORM");
	link_send(link, ":TIM:MODE MAIN");
	link_send(link, ":TIM:MAIN:SCAL %g", setup->division_s);
	link_send(link, ":TIM:MAIN:OFFS %g", setup->centre_s);
	link_send(link, ":TRIG:MODE EDGE");
	link_send(link, ":TRIG:COUP DC");
	link_send(link, ":TRIG:EDGE:SOUR CHAN%d", setup->inputs[0].number);
	link_send(link, ":TRIG:EDGE:SLOP %s", setup->rising ? "POS" : "NEG");
	link_send(link, ":TRIG:EDGE:LEV %g", setup->trigger_v);
	link_send(link, ":ACQ:MDEP %ld", setup->depth);
	link_send(link, ":STOP");
	/* So that the next WAIT can only be that of the single shot. */
	scope_await(scope, is_stopped, "it does not stop");
	link_send(link, ":CLE");
	/* A DHO keeps the last read's window unless the mode changes. */
	link_send(link, ":WAV:MODE NORM");
}

static float volts_of(const double preamble[PRE_FIELDS], double code)
{
	return (float)((code - preamble[PRE_Y_ORIGIN] - preamble[PRE_Y_REFERENCE]) *
		       preamble[PRE_Y_INCREMENT]);
}

static bool read_chunks(struct scope *scope, const double preamble[PRE_FIELDS], size_t first,
			struct scope_trace *trace)
{
	size_t width = scope->model->sample_bytes;
	struct link *link = scope->link;
	uint8_t codes[CHUNK_BYTES];

	for (size_t done = 0, count; done < trace->wave.count; done += count) {
		count = trace->wave.count - done;
		count = count < sizeof(codes) / width ? count : sizeof(codes) / width;
		/* By way of 1, or a start beyond the last read's stop may be refused. */
		link_send(link, ":WAV:STAR 1");
		link_send(link, ":WAV:STOP %zu", first + done + count);
		link_send(link, ":WAV:STAR %zu", first + done + 1);

		size_t size = link_ask_block(link, ":WAV:DATA?", codes, count * width);

		if (size != count * width)
			return link_fail(link, "it sent %zu of %zu bytes", size, count * width);
		for (size_t i = 0; i < count; i++)
			trace->samples[done + i] = volts_of(
				preamble,
				width == 1 ? codes[i] : codes[2 * i] | codes[2 * i + 1] << 8);
	}
	return true;
}

static bool download(struct scope *scope, struct scope_trace *trace)
{
	bool bytes = scope->model->sample_bytes == 1;
	struct link *link = scope->link;
	double preamble[PRE_FIELDS];

	link_send(link, ":WAV:MODE RAW");
	link_send(link, ":WAV:FORM %s", bytes ? "BYTE" : "WORD");
	link_send(link, ":WAV:STAR 1");

	/* The preamble's count of points may be the screen's, or the last chunk's. */
	double depth = link_ask_number(link, ":ACQ:MDEP?");

	if (!scope_ask_preamble(scope, preamble))
		return false;

	double interval_s = preamble[PRE_X_INCREMENT];
	double start_s = preamble[PRE_X_ORIGIN] - preamble[PRE_X_REFERENCE] * interval_s;
	double first = fmax(floor((scope->setup.from_s - start_s) / interval_s), 0);
	double end = fmin(ceil((scope->setup.to_s - start_s) / interval_s) + 1, depth);

	if (!(first < end && depth < 1e9))
		return link_fail(link, "its capture does not cover the trigger");
	trace->wave = (struct paneltest_waveform){
		.start_s = start_s + first * interval_s,
		.interval_s = interval_s,
		.range_min = volts_of(preamble, 0),
		.range_max = volts_of(preamble, bytes ? UINT8_MAX : UINT16_MAX),
	};
	return scope_make_room(scope, trace, (size_t)(end - first)) &&
	       read_chunks(scope, preamble, (size_t)first, trace);
}

const struct dialect rigol_dialect = { set_up, is_armed, state, ":TFOR", download };
