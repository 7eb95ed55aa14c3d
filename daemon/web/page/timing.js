/* SPDX-License-Identifier: MIT */
/* The power sequence as a datasheet draws it: evenly spaced edges, with the intervals written in. */
import { svg } from "./dom.js";
import { nameOf, t } from "./language.js";

const WIDTH = 1180;
const LEFT = 130;
const ROW = 38;
const SWING = 28;
const SLOPE = 3;
const BACKLIGHT = ["backlight_supply", "pwm", "backlight_enable"];

/**
 * From which edge to which. "+" is on and "-" is off; "backlight" is the first such line there is.
 * @type {Record<string, [string, string]>}
 */
const INTERVALS = {
	off_time: ["", "+vdd"],
	vdd_rise: ["+vdd", ""],
	vdd_to_hpd: ["+vdd", "+hpd"],
	vdd_to_video: ["+vdd", "+video"],
	video_to_backlight: ["+video", "+backlight"],
	supply_to_pwm: ["+backlight_supply", "+pwm"],
	pwm_to_enable: ["+pwm", "+backlight_enable"],
	disable_to_pwm: ["-backlight_enable", "-pwm"],
	pwm_to_supply: ["-pwm", "-backlight_supply"],
	backlight_to_video: ["-backlight", "-video"],
	video_to_vdd: ["-video", "-vdd"],
	vdd_fall: ["-vdd", ""],
};

/**
 * Whether a measurement is one of the station's own waits, and not an edge or a panel's answer.
 * @param {string} name
 */
export function isWait(name) {
	return Object.hasOwn(INTERVALS, name) && !["", "+hpd"].includes(INTERVALS[name][1]);
}

/** @typedef {{x: number, y: number}} Place where an edge meets its line's low level */

/**
 * @param {Measurement} measurement
 * @param {Place | undefined} from
 * @param {Place | undefined} to
 */
function dimension(measurement, from, to) {
	const words = [
		svg("title", {}, nameOf(measurement.name)),
		measurement.label && svg("tspan.unit", {}, `${measurement.label}: `),
		measurement.value?.toFixed(measurement.value < 1000 ? 2 : 0),
	];
	const group = svg(`g.interval.${measurement.verdict}`, { "data-interval": measurement.name });

	if (from && to) {
		const [start, end, y] = [from.x, to.x - SLOPE, to.y - 7];

		group.append(
			svg("path.guide", { d: `M${from.x} ${from.y - SWING / 2}V${y}` }),
			svg("path", { d: `M${start} ${y}H${end}m-5 -3l5 3-5 3M${start + 5} ${y - 3}l-5 3 5 3` }),
			svg("text.middle", { x: (start + end) / 2, y: y - 5 }, words));
	} else if (from) {
		group.append(svg("text", { x: from.x + 9, y: from.y - 9 }, words));
	} else if (to) {
		group.append(svg("text.end", { x: to.x - 9, y: to.y - 9 }, words));
	}
	return group;
}

/**
 * @param {string} line
 * @param {number} y
 * @param {Place | undefined} on
 * @param {Place | undefined} off
 */
function signal(line, y, on, off) {
	const rise = on ? `H${on.x - SLOPE}l${2 * SLOPE} ${-SWING}` : "";
	const fall = off ? `H${off.x - SLOPE}l${2 * SLOPE} ${SWING}` : "";
	/* A line that is only watched, such as HPD, has no known end. */
	const tail = off || !on ? `H${WIDTH}` : `H${on.x + 90}`;

	return svg("g", {},
		svg("text.end.name", { x: LEFT - 12, y: y - 8 }, nameOf(line)),
		on && off && svg("path.high", { d: `M${on.x - SLOPE} ${y}${rise}${fall}z` }),
		svg("path.trace", { d: `M${LEFT} ${y}${rise}${fall}${tail}` }),
		on && !off && svg("path.guide", { d: `M${on.x + 90} ${y - SWING}h60` }));
}

/**
 * @param {Edge[]} edges
 * @param {Measurement[]} measurements
 */
export function timingDiagram(edges, measurements) {
	const lines = [...new Set(edges.map((edge) => edge.line))];
	const pitch = (WIDTH - LEFT) / (edges.length + 1);
	const rowOf = (/** @type {string} */ line) => (lines.indexOf(line) + 1) * ROW;
	const places = new Map([...edges].sort((a, b) => a.ms - b.ms).map((edge, i) =>
		[(edge.on ? "+" : "-") + edge.line, { x: LEFT + (i + 1) * pitch, y: rowOf(edge.line) }]));
	const backlight = BACKLIGHT.find((line) => lines.includes(line)) ?? "";
	const place = (/** @type {string} */ edge) => places.get(edge.replace(/backlight$/, backlight));

	return svg("svg.chart.timing",
		{ viewBox: `0 0 ${WIDTH} ${lines.length * ROW + 6}`, role: "img", "aria-label": t("timing") },
		lines.map((line) => signal(line, rowOf(line), place(`+${line}`), place(`-${line}`))),
		measurements.filter(({ name }) => Object.hasOwn(INTERVALS, name)).map((measurement) =>
			dimension(measurement, place(INTERVALS[measurement.name][0]), place(INTERVALS[measurement.name][1]))));
}
