/* SPDX-License-Identifier: MIT */
#include "scpi/dialect.h"

#define POLL_S 0.002
#define STATE_PATIENCE_S 3.0
/* The edge comes before `fetch`, so this covers only the instrument's delay in saying so. */
#define TRIGGER_PATIENCE_S 0.3

/* One period of the mains at 50 Hz. */
#define STEADY_WINDOW_S 0.02
#define STEADY_RANGE_LEAST_V 0.02
#define STEADY_RANGE_MOST_V 40.0
#define STEADY_TRIES 6

static const struct dialect *dialect_of(const struct scope *scope)
{
	return scope->model->dialect == DIALECT_RIGOL ? &rigol_dialect : &keysight_dialect;
}

int scope_input_number(const char *channel)
{
	const char *digit = channel + (strncasecmp(channel, "CH", 2) == 0 ? 2 : 0);

	return digit[0] >= '1' && digit[0] <= '0' + SCOPE_INPUTS && !digit[1] ? digit[0] - '0' : 0;
}

void scope_reset(struct scope *scope, const char *identity)
{
	/* Both makers end a model's number with its count of inputs: DS1202Z, DSO-X 2004A. */
	const char *number = strpbrk(identity + strcspn(identity, ","), "0123456789");

	scope->input_count = number && number[strspn(number, "0123456789") - 1] == '2' ? 2 : 4;
	scope->armed = false;
	scope->trace_count = 0;
	paneltest_fail(&scope->missed, "it was not armed");
}

void scope_clear(struct scope *scope)
{
	for (size_t i = 0; i < COUNT_OF(scope->traces); i++)
		free(scope->traces[i].samples);
	free(scope->steady.samples);
}

bool scope_ask_preamble(struct scope *scope, double preamble[PRE_FIELDS])
{
	struct link *link = scope->link;

	/* A DSO-X 2000 now and then answers a bare "+0" the first time. */
	if (!link_ask(link, ":WAV:PRE?") ||
	    (!strchr(link->reply, ',') && !link_ask(link, ":WAV:PRE?")))
		return false;
	if (!plugin_numbers(link->reply, ',', preamble, PRE_FIELDS) ||
	    preamble[PRE_FORMAT] != (double)scope->model->sample_bytes - 1)
		return link_reject_reply(link);
	return (preamble[PRE_X_INCREMENT] > 0 && preamble[PRE_Y_INCREMENT] > 0) ||
	       link_fail(link, "it holds no capture");
}

bool scope_make_room(struct scope *scope, struct scope_trace *trace, size_t count)
{
	struct paneltest_error error;

	trace->wave.samples = plugin_renew_samples(&trace->samples, count, &error);
	trace->wave.count = count;
	return trace->samples || link_fail(scope->link, "%s", error.text);
}

bool scope_await(struct scope *scope, bool (*is_so)(struct scope *scope), const char *complaint)
{
	double give_up_s =
		plugin_now_s() + STATE_PATIENCE_S + scope->setup.to_s - scope->setup.from_s;

	while (!is_so(scope) && !scope->link->failed) {
		if (plugin_now_s() > give_up_s)
			return link_fail(scope->link, "%s", complaint);
		plugin_sleep_s(POLL_S);
	}
	return !scope->link->failed;
}

static double decade_below(double value)
{
	return pow(10, floor(log10(value)));
}

static double up_to_1_2_5(double value)
{
	double decade = decade_below(value);
	double lead = value / decade * (1 - 1e-9);

	return decade * (lead <= 1 ? 1 : lead <= 2 ? 2 : lead <= 5 ? 5 : 10);
}

static double up_to_two_digits(double value)
{
	double unit = decade_below(value) / 10;

	return ceil(value / unit) * unit;
}

static bool plan(struct scope *scope, const struct paneltest_capture *capture)
{
	const long *depth = scope->model->depths[capture->channel_count > 1];
	struct scope_setup *setup = &scope->setup;
	/* The first and the last sample lie a little inside the screen. */
	double before_s = capture->before_s * 1.01;
	double wanted_s = before_s + capture->after_s * 1.01;
	double division_s = up_to_1_2_5(wanted_s / scope->model->time_divisions);
	double screen_s = division_s * scope->model->time_divisions;

	while (depth[1] && screen_s / (double)depth[0] > capture->interval_s)
		depth++;
	*setup = (struct scope_setup){
		.input_count = capture->channel_count,
		.trigger_v = capture->trigger_level,
		.rising = capture->trigger_rising,
		.division_s = division_s,
		.centre_s = screen_s / 2 - before_s,
		.depth = *depth,
		.from_s = -capture->before_s,
		.to_s = capture->after_s,
	};
	for (size_t i = 0; i < capture->channel_count; i++) {
		const char *name = capture->channels[i].name;
		double low = capture->channels[i].low;
		double high = capture->channels[i].high;

		setup->inputs[i] = (struct scope_input){
			scope_input_number(name),
			up_to_two_digits((high - low) * 1.02 / SCOPE_VOLT_DIVISIONS),
			(high + low) / 2,
		};
		if (setup->inputs[i].number < 1 || setup->inputs[i].number > scope->input_count)
			return link_fail(scope->link, "it has no input %s", name);
	}
	return true;
}

static bool start(struct scope *scope, const struct paneltest_capture *capture)
{
	const struct dialect *dialect = dialect_of(scope);

	if (!plan(scope, capture))
		return false;
	scope->triggered = false;
	dialect->set_up(scope);
	return link_check(scope->link) && link_send(scope->link, ":SING") &&
	       scope_await(
		       scope, dialect->is_armed,
		       "it never waits for a trigger; is there a signal while the power is off?");
}

static bool await_end(struct scope *scope)
{
	double give_up_s = plugin_now_s() + scope->setup.to_s + TRIGGER_PATIENCE_S;

	for (;;) {
		bool overdue = plugin_now_s() > give_up_s;
		enum scope_state state = dialect_of(scope)->state(scope);

		if (scope->link->failed || state == SCOPE_STOPPED)
			return !scope->link->failed;
		if (state == SCOPE_WAITING && overdue)
			break;
		plugin_sleep_s(POLL_S);
	}
	link_send(scope->link, ":STOP");
	return link_fail(scope->link, "no trigger came: input %d did not %s through %.3g V",
			 scope->setup.inputs[0].number, scope->setup.rising ? "rise" : "fall",
			 scope->setup.trigger_v);
}

static bool download(struct scope *scope, size_t index, struct scope_trace *trace)
{
	const struct scope_input *input = &scope->setup.inputs[index];
	double reach_v = input->division_v * SCOPE_VOLT_DIVISIONS / 2;

	if (!link_send(scope->link, ":WAV:SOUR CHAN%d", input->number) ||
	    !dialect_of(scope)->download(scope, trace) || !link_check(scope->link))
		return false;
	/* Off the screen, an amplifier may saturate before the converter runs out of codes. */
	trace->wave.range_min = fmax(trace->wave.range_min, input->centre_v - reach_v);
	trace->wave.range_max = fmin(trace->wave.range_max, input->centre_v + reach_v);
	return true;
}

bool scope_arm(struct scope *scope, const struct paneltest_capture *capture)
{
	scope->trace_count = 0;
	scope->armed = start(scope, capture);
	return scope->armed;
}

/* Takes the armed capture out of the instrument, or notes why there is none. */
static void collect(struct scope *scope)
{
	if (!scope->armed)
		return;
	scope->armed = false;
	await_end(scope);
	for (size_t i = 0; i < scope->setup.input_count; i++)
		download(scope, i, &scope->traces[i]);
	scope->trace_count = scope->link->failed ? 0 : scope->setup.input_count;
	scope->missed = *scope->link->error;
}

bool scope_fetch(struct scope *scope, size_t index, struct paneltest_waveform *wave)
{
	collect(scope);
	if (index >= scope->trace_count)
		return link_fail(scope->link, "%s", scope->missed.text);
	*wave = scope->traces[index].wave;
	return true;
}

static bool capture_steady(struct scope *scope, int input, double range_v)
{
	struct paneltest_capture capture = {
		.channel_count = 1,
		.channels = { { .name = { (char)('0' + input) }, -range_v, range_v } },
		.trigger_level = -range_v, /* out of the signal's way */
		.before_s = STEADY_WINDOW_S / 20,
		.after_s = STEADY_WINDOW_S * 19 / 20,
		.interval_s = STEADY_WINDOW_S / 1000,
	};

	return start(scope, &capture) &&
	       link_send(scope->link, "%s", dialect_of(scope)->force_trigger) && await_end(scope) &&
	       download(scope, 0, &scope->steady);
}

double scope_read(struct scope *scope, int input)
{
	const struct paneltest_waveform *wave = &scope->steady.wave;
	double *range_v = &scope->steady_range_v[input - 1];

	collect(scope);
	/* A missed trigger is for `fetch` to report: this reading may explain it. */
	if (scope->link->port.open)
		link_begin(scope->link, scope->link->error);
	if (*range_v == 0)
		*range_v = STEADY_RANGE_MOST_V / 8;

	/* With eight bits, a reading is only good on a range that the signal fills. */
	for (int try = 1; capture_steady(scope, input, *range_v); try++) {
		bool clipped = false;
		double highest = 0;
		double sum = 0;

		for (size_t i = 0; i < wave->count; i++) {
			clipped |= wave->samples[i] <= (float)wave->range_min ||
				   wave->samples[i] >= (float)wave->range_max;
			highest = fmax(highest, fabsf(wave->samples[i]));
			sum += wave->samples[i];
		}
		if (!clipped && (highest > *range_v / 4 || *range_v <= STEADY_RANGE_LEAST_V ||
				 try == STEADY_TRIES))
			return sum / (double)wave->count;
		if (clipped && (*range_v >= STEADY_RANGE_MOST_V || try == STEADY_TRIES))
			link_fail(scope->link, "input %d is clipped at %g V", input, *range_v);
		*range_v = clipped ? fmin(*range_v * 8, STEADY_RANGE_MOST_V)
				   : fmax(highest * 1.5, STEADY_RANGE_LEAST_V);
	}
	return NAN;
}
