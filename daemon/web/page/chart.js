/* SPDX-License-Identifier: MIT */
/* The frame that the charts share: scales, grid, axes and limit lines, in SVG. */
import { svg } from "./dom.js";
import { figure } from "./format.js";

const MARGIN = { left: 52, right: 18, top: 22, bottom: 26 };

/**
 * @typedef {object} Axis
 * @property {number} low
 * @property {number} high
 * @property {string} [unit]
 * @property {number[]} [ticks]
 * @property {(value: number) => string} [label]
 */

/**
 * Round numbers from `low` to `high`, about `count` of them.
 * @param {number} low
 * @param {number} high
 * @param {number} count
 */
export function roundTicks(low, high, count) {
	const rough = (high - low) / count;
	const power = 10 ** Math.floor(Math.log10(rough));
	const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
	const first = Math.ceil(low / step);

	return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

/**
 * An axis over the values that are there, with some air at both ends.
 * @param {(number | null | undefined)[]} values
 * @param {string} unit
 * @returns {Axis}
 */
export function axisOver(values, unit) {
	const known = /** @type {number[]} */ (values.filter((value) => typeof value === "number"));
	const [low, high] = [Math.min(...known), Math.max(...known)];
	const air = (high - low || Math.abs(high) || 1) * 0.07;

	return { low: low - air, high: high + air, unit };
}

export class Chart {
	/**
	 * @param {string} title for those who cannot see it
	 * @param {[number, number]} size
	 * @param {Axis} across
	 * @param {Axis} up
	 */
	constructor(title, [width, height], across, up) {
		this.across = across;
		this.up = up;
		this.left = MARGIN.left;
		this.right = width - MARGIN.right;
		this.top = MARGIN.top;
		this.bottom = height - MARGIN.bottom;
		this.element = svg("svg.chart", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title });

		for (const tick of up.ticks ?? roundTicks(up.low, up.high, 6)) {
			this.add("path.grid", { d: `M${this.left} ${this.y(tick)}H${this.right}` });
			this.add("text.end", { x: this.left - 8, y: this.y(tick) + 4 }, (up.label ?? figure)(tick));
		}
		for (const tick of across.ticks ?? roundTicks(across.low, across.high, 8)) {
			this.add("path.axis", { d: `M${this.x(tick)} ${this.bottom}v4` });
			if (!across.unit || this.x(tick) < this.right - 30)
				this.add("text.middle", { x: this.x(tick), y: height - 8 }, (across.label ?? figure)(tick));
		}
		this.add("path.axis", { d: `M${this.left} ${this.bottom}H${this.right}` });
		this.add("text.end.unit", { x: this.left - 8, y: 12 }, up.unit);
		this.add("text.end.unit", { x: width - 4, y: height - 8 }, across.unit);
	}

	/** @param {number} value */
	x(value) {
		return this.left + (value - this.across.low) / (this.across.high - this.across.low) * (this.right - this.left);
	}

	/** @param {number} value */
	y(value) {
		return this.bottom - (value - this.up.low) / (this.up.high - this.up.low) * (this.bottom - this.top);
	}

	/** @param {Parameters<typeof svg>} shape */
	add(...shape) {
		this.element.append(svg(...shape));
	}

	/**
	 * @param {string} spec
	 * @param {number[][]} points
	 */
	line(spec, points) {
		this.add(`polyline.${spec}`, { points: points.map(([x, y]) => `${this.x(x)},${this.y(y)}`).join(" ") });
	}

	/**
	 * A limit on the upright axis.
	 * @param {number} value
	 * @param {string} text
	 * @param {boolean} above where the text goes
	 */
	level(value, text, above) {
		this.add("path.limit", { d: `M${this.left} ${this.y(value)}H${this.right}` });
		this.add("text.limit.end", { x: this.right, y: this.y(value) + (above ? -5 : 14) }, text);
	}

	/**
	 * A limit on the axis across.
	 * @param {number} value
	 * @param {string} text
	 */
	bound(value, text) {
		this.add("path.limit", { d: `M${this.x(value)} ${this.top - 4}V${this.bottom}` });
		this.add("text.limit.middle", { x: this.x(value), y: this.top - 9 }, text);
	}
}
