/* SPDX-License-Identifier: MIT */
/* A panel's EDID beside the golden one, with the differing bytes marked and named. */
import { html } from "./dom.js";
import { t } from "./language.js";
import { empty, icon, table } from "./widgets.js";

const ROW = 16;
const BLOCK = 128;
const FIELDS_SHOWN = 8;

/** @param {string} hex */
function bytesOf(hex) {
	return [...hex.match(/../g) ?? []];
}

/**
 * In hex, as in the station's messages and in the datasheets.
 * @param {number} at
 */
function offset(at) {
	return at.toString(16).toUpperCase().padStart(2, "0");
}

/**
 * The record leaves out a checksum that only follows from other differences.
 * @param {EdidDifference[]} named
 * @param {string[]} read
 * @param {string[]} golden
 */
function withChecksums(named, read, golden) {
	const checksums = [...golden.keys()].filter((at) => (at + 1) % BLOCK === 0 && at < read.length &&
		read[at] !== golden[at] && !named.some(({ last }) => last === at));

	return [...named, ...checksums.map((at) => ({ field: "checksum", first: at, last: at }))];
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
		at % ROW === 0 && html("i", {}, offset(at)),
		byte === other[at]
			? html("span", {}, byte)
			: html("mark", { title: `${offset(at)} ${fieldAt(at)?.field ?? ""}` }, byte),
	]);

	return html("figure", {}, html("figcaption", {}, title), html("div.dump", {}, cells));
}

/** @param {EdidDifference[]} differences */
function fieldList(differences) {
	const rest = differences.length - FIELDS_SHOWN;

	return [
		table([t("edid.bytes"), t("edid.field")], differences.slice(0, FIELDS_SHOWN).map(({ first, last, field }) =>
			[first === last ? offset(first) : `${offset(first)}–${offset(last)}`, field])),
		rest > 0 && html("p.note", {}, t("edid.more", { count: rest })),
	];
}

/** @param {TestRecord} record */
export function edidComparison(record) {
	const step = record.steps.find(({ name }) => name === "edid");
	const read = bytesOf(record.edid);
	/* The record leaves out a golden EDID that is the same, and has none if nothing was judged. */
	const golden = bytesOf(record.edid_golden ?? (step?.verdict === "pass" ? record.edid : ""));
	const differences = withChecksums(record.edid_differences ?? [], read, golden);

	if (read.length === 0)
		return empty(t("edid.none"));
	return html("div.edid", {},
		dump(t("edid.read"), read, golden.length ? golden : read, differences),
		golden.length > 0 && dump(t("edid.golden"), golden, read, differences),
		html("div.findings", {}, step?.verdict === "pass"
			? html("p.pass", {}, icon("pass"), t(record.edid_golden ? "edid.allowed" : "edid.same"))
			: differences.length > 0 && fieldList(differences)));
}
