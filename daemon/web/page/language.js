/* SPDX-License-Identifier: MIT */
/* Looks texts up in the catalogue, in the operator's language. */
import { CAUSES } from "./causes.js";
import { NAMES } from "./names.js";
import { REFUSALS } from "./refusals.js";
import { TEXTS } from "./texts.js";

/**
 * In the order of the catalogue's columns.
 * @type {[string, string][]}
 */
export const LANGUAGES = [["en", "English"], ["zh-Hant", "繁體中文"], ["zh-Hans", "简体中文"]];

/** @param {string} tag such as zh-TW */
function nearest(tag) {
	if (!/^zh/i.test(tag))
		return "en";
	return /^zh-(hant|tw|hk|mo)/i.test(tag) ? "zh-Hant" : "zh-Hans";
}

/**
 * Takes the browser's own choice, or else the address's, the station's, or the system's.
 * @param {string | null} ofStation
 */
export function settleLanguage(ofStation) {
	document.documentElement.lang = nearest(localStorage.getItem("language") ??
		new URLSearchParams(location.search).get("lang") ?? ofStation ?? navigator.language);
}

/**
 * @param {Translations} texts
 * @param {Record<string, string | number>} values
 */
function translate(texts, values = {}) {
	const column = LANGUAGES.findIndex(([tag]) => tag === document.documentElement.lang);

	return texts[column].replace(/\{(\w+)\}/g, (_, name) => String(values[name]));
}

/**
 * A text of the catalogue, with `values` in the place of its {names}.
 * @param {string} key
 * @param {Record<string, string | number>} [values]
 */
export function t(key, values) {
	return translate(TEXTS[key] ?? [key, key, key], values);
}

/**
 * What a step, measurement, phase or defect is called. Words that the catalogue lacks stay.
 * @param {string} name
 */
export function nameOf(name) {
	const [first, ...rest] = name.split(/[_-]/);

	if (Object.hasOwn(NAMES, name))
		return translate(NAMES[name]);
	return [Object.hasOwn(NAMES, first) ? translate(NAMES[first]) : first, ...rest].join(" ");
}

/**
 * A failure code as one plain sentence, or "" if the catalogue has none for it.
 * @param {string} code
 */
export function causeOf(code) {
	const [subject, ending] = code.split(".");

	if (Object.hasOwn(CAUSES, code))
		return translate(CAUSES[code]);
	/* What could not be measured is not the fault that a subject's sentence tells of. */
	if (ending !== "invalid" && Object.hasOwn(CAUSES, `${subject}.*`))
		return translate(CAUSES[`${subject}.*`], { name: nameOf(ending) });
	if (Object.hasOwn(CAUSES, `*.${ending}`))
		return translate(CAUSES[`*.${ending}`], { name: nameOf(subject) });
	return "";
}

/**
 * What to do about a refusal, or "" if only the station's own words can say.
 * @param {string} message
 */
export function adviceOn(message) {
	const found = REFUSALS.find(([words]) => message.includes(words));

	return found ? translate(found[1]) : "";
}
