/* SPDX-License-Identifier: MIT */
/* Figures and times, the same in every language. Times are the browser's local ones. */

/**
 * @param {number | null | undefined} value
 * @param {number} digits significant ones
 */
export function figure(value, digits = 5) {
	return typeof value === "number" ? String(Number(value.toPrecision(digits))) : "–";
}

/** @param {number | null | undefined} share from 0 to 1 */
export function percent(share) {
	if (typeof share !== "number" || Number.isNaN(share))
		return "–";
	/* Never rounded up to 100 %, which has to mean every one. */
	return `${(share < 1 ? Math.min(share * 100, 99.9) : 100).toFixed(1)} %`;
}

/** @param {number} value */
function twoDigits(value) {
	return String(value).padStart(2, "0");
}

/** @param {string | number} when */
export function day(when) {
	const date = new Date(when);

	return [date.getFullYear(), date.getMonth() + 1, date.getDate()].map(twoDigits).join("-");
}

/** @param {string | number} when */
export function time(when) {
	const date = new Date(when);

	return [date.getHours(), date.getMinutes(), date.getSeconds()].map(twoDigits).join(":");
}

/** @param {string | number} when */
export function dayAndTime(when) {
	return `${day(when)} ${time(when)}`;
}

/** @param {number} seconds */
export function span(seconds) {
	const minutes = Math.floor(seconds / 60);
	const hours = Math.floor(minutes / 60);

	if (hours >= 24)
		return `${Math.floor(hours / 24)} d ${hours % 24} h`;
	return hours ? `${hours} h ${minutes % 60} min` : `${minutes} min ${Math.floor(seconds % 60)} s`;
}

/** @param {{model?: string | null, hw_code?: string | null}} panel */
export function kind(panel) {
	return [panel.model, panel.hw_code].filter(Boolean).join(" · ");
}
