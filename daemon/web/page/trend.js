/* SPDX-License-Identifier: MIT */
/* First-pass yield over time, a line for each model and H/W code. */
import { get } from "./api.js";
import { Chart } from "./chart.js";
import { svg } from "./dom.js";
import { day, dayAndTime, figure, kind, percent, time } from "./format.js";
import { t } from "./language.js";

const DAY_S = 86400;
const STEPS_S = [7 * DAY_S, DAY_S, 6 * 3600, 3600, 600, 60, 5];
const STEPS_WANTED = 6;
const COLOURS = 8;

/** @typedef {{step_s: number, points: TrendPoint[]}} Trend */

/**
 * The start of the step that a time lies in, by the local clock.
 * @param {number} ms
 * @param {number} step_s
 */
function stepStart(ms, step_s) {
	const local_ms = ms - new Date(ms).getTimezoneOffset() * 60000;

	return ms - local_ms % (Math.min(step_s, DAY_S) * 1000);
}

/**
 * Takes shorter steps until the results spread over enough of them to show a trend.
 * @param {Query} filter
 * @param {number} since_ms
 * @returns {Promise<Trend>}
 */
export async function loadTrend(filter, since_ms) {
	/** @type {Trend} */
	let trend = { step_s: 0, points: [] };
	let until_ms = Date.now() + 1000;

	for (const step_s of STEPS_S.filter((each) => each * 1000 * STEPS_WANTED <= until_ms - since_ms)) {
		const points = await get("trend", {
			...filter,
			step_s,
			since: new Date(stepStart(since_ms, step_s)).toISOString(),
			until: new Date(until_ms).toISOString(),
		});

		trend = { step_s, points };
		if (points.length === 0)
			break;
		since_ms = Date.parse(points[0].start);
		until_ms = Date.parse(points[points.length - 1].start) + step_s * 1000;
		if (until_ms - since_ms >= STEPS_WANTED * step_s * 1000)
			break;
	}
	return trend;
}

/**
 * The class that gives a group its colour, in the chart and in the table beside it.
 * @param {number} index
 */
export function seriesClass(index) {
	return `series-${index % COLOURS}`;
}

/**
 * @param {Trend} trend
 * @returns {import("./chart.js").Axis}
 */
function timeAxis({ step_s, points }) {
	const step_ms = step_s * 1000;
	const [first, last] = [points[0], points[points.length - 1]].map(({ start }) => Date.parse(start));
	const stride = Math.ceil((last - first + step_ms) / step_ms / 7) * step_ms;
	const label = (/** @type {number} */ ms) => [
		last - first >= DAY_S * 1000 && day(ms).slice("2026-".length),
		step_s < DAY_S && time(ms).slice(0, step_s < 60 ? undefined : "08:00".length),
	].filter(Boolean).join(" ");

	return {
		low: first - step_ms / 2,
		high: last + step_ms / 2,
		ticks: Array.from({ length: Math.floor((last - first) / stride) + 1 }, (_, i) => first + i * stride),
		label,
	};
}

/**
 * @param {Trend} trend
 * @param {Group[]} groups
 */
export function trendChart(trend, groups) {
	const points = trend.points.filter(({ first_tests }) => first_tests > 0)
		.map((point) => ({ ...point, x: Date.parse(point.start), y: 100 * point.first_pass / point.first_tests }));

	if (points.length === 0)
		return null;

	const lowest = Math.min(95, ...points.map(({ y }) => y));
	const air = (100 - lowest) * 0.06;
	const chart = new Chart(t("yield.time"), [680, 250], timeAxis(trend),
		{ low: lowest - air, high: 100 + air / 2, label: (value) => `${figure(value)} %` });

	groups.forEach((group, index) => {
		const own = points.filter((point) => kind(point) === kind(group) && point.simulated === group.simulated);

		chart.line(`series.${seriesClass(index)}`, own.map(({ x, y }) => [x, y]));
		for (const point of own) {
			chart.add(`circle.${seriesClass(index)}`, { cx: chart.x(point.x), cy: chart.y(point.y), r: 3.5 },
				svg("title", {}, `${kind(point)}\n${dayAndTime(point.x)}\n` +
					`${percent(point.y / 100)} (${point.first_pass} / ${point.first_tests})`));
		}
	});
	return chart.element;
}
