/* SPDX-License-Identifier: MIT */
/* A panel's EDID beside the golden one, with the differing bytes marked and named. */
import { html } from "./dom.js";
import { t } from "./language.js";
import { badge, empty, table } from "./widgets.js";

const ROW = 16;
const FIELDS_SHOWN = 8;

/** @param {string} hex */
function bytesOf(hex) {
	return [...hex.match(/../g) ?? []];
}

/**
 * @param {string} title
 * @param {string[]} bytes
 * @param {string[]} other
 * @param {EdidDifference[]} differences
 */
function dump(title, bytes, other, differences) {
	const fieldAt = (/** @type {number} */ at) => differences.find(({ first, last }) => first <= at && at <= last);
	const cells = bytes.flatMap((byte, at) => [
		at % ROW === 0 && html("i", {}, at),
		byte === other[at]
			? html("span", {}, byte)
			: html("mark", { title: `${at} ${fieldAt(at)?.field ?? ""}` }, byte),
	]);

	return html("figure", {}, html("figcaption", {}, title), html("div.dump", {}, cells));
}

/** @param {EdidDifference[]} differences */
function fieldList(differences) {
	const rest = differences.length - FIELDS_SHOWN;

	return [
		table([t("edid.bytes"), t("edid.field")], differences.slice(0, FIELDS_SHOWN).map(({ first, last, field }) =>
			[first === last ? first : `${first}–${last}`, field])),
		rest > 0 && html("p.note", {}, t("edid.more", { count: rest })),
	];
}

/** @param {TestRecord} record */
export function edidComparison(record) {
	const step = record.steps.find(({ name }) => name === "edid");
	const differences = record.edid_differences ?? [];
	const read = bytesOf(record.edid);
	/* The record leaves out a golden EDID that is the same, and has none if nothing was judged. */
	const golden = bytesOf(record.edid_golden ?? (step?.verdict === "pass" ? record.edid : ""));

	if (read.length === 0)
		return empty(t("edid.none"));
	return html("div.edid", {},
		dump(t("edid.read"), read, golden.length ? golden : read, differences),
		golden.length > 0 && dump(t("edid.golden"), golden, read, differences),
		html("div.findings", {}, step?.verdict === "pass"
			? html("p", {}, badge("pass"), " ", t(record.edid_golden ? "edid.allowed" : "edid.same"))
			: differences.length > 0 && fieldList(differences)));
}
