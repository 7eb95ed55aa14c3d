/* SPDX-License-Identifier: MIT */
/* The sheet of command barcodes, for a station without a keyboard. */
import { address } from "./api.js";
import { code128 } from "./code128.js";
import { html } from "./dom.js";
import { kind } from "./format.js";
import { nameOf, t } from "./language.js";
import { card, printButton } from "./widgets.js";

const PLANS = ["production", "audit", "endurance", "resume", "restart"];

/**
 * @param {string} caption
 * @param {string[]} words what follows PT
 */
function command(caption, ...words) {
	const text = ["PT", ...words].join(":").toUpperCase();
	const bars = !words.join("").includes(":") && code128(text);

	return html("figure", {}, html("figcaption", {}, caption),
		bars || html("p.trouble", {}, t("sheet.ascii")), html("code", {}, text));
}

/**
 * @param {string} title
 * @param {HTMLElement[]} commands
 */
function group(title, commands) {
	return commands.length > 0 && card("", title, html("div.commands", {}, commands));
}

/** @param {string} names */
function badgeForm(names) {
	const field = /** @type {HTMLInputElement} */ (html("input",
		{ value: names, placeholder: t("sheet.names"), "aria-label": t("sheet.names") }));

	return html("form.actions", {
		onsubmit: (event) => {
			event.preventDefault();
			location.hash = address("#/barcodes", { operators: field.value });
		},
	}, field, html("button", {}, t("sheet.add")));
}

/**
 * @param {Page} page
 * @param {URLSearchParams} query
 * @returns {View}
 */
export function barcodesView({ setup, status }, query) {
	const names = query.get("operators") ?? "";
	const operators = names.split(/[,，]/).map((name) => name.trim()).filter(Boolean);

	if (!setup || !status)
		return { element: html("div.sheet") };

	const defects = new Set(setup.models.flatMap((model) => model.defects));
	const element = html("div.sheet.barcodes", {},
		html("div.toolbar", {}, html("h1", {}, `${t("sheet.title")} · ${status.station}`),
			badgeForm(names), printButton()),
		group(t("sheet.general"), [
			command(t("sheet.abort"), "ABORT"),
			command(t("sheet.clear"), "CLEAR"),
			command(t("sheet.resume"), "RESUME"),
			command(t("sheet.logout"), "LOGOUT"),
			...operators.map((name) => command(t("sheet.login", { name }), "LOGIN", name)),
		]),
		group(t("fixture"), status.fixtures.length < 2 ? [] : status.fixtures.map(({ name }) =>
			command(t("fixture.named", { name }), "FIXTURE", name))),
		group(t("order"), [
			command(t("sheet.noorder"), "NOORDER"),
			...setup.models.flatMap(({ model, hw_codes }) => hw_codes.map((hw_code) =>
				command(kind({ model, hw_code }), "ORDER", model.replace(/[^0-9A-Z]/gi, ""), hw_code))),
		]),
		group(t("plan"), PLANS.map((plan) => command(nameOf(plan), "PLAN", plan))),
		group(nameOf("visual"), [
			command(t("prompt.ok"), "OK"),
			...[...defects].map((defect) => command(nameOf(defect), "DEFECT", defect)),
		]));

	return { element };
}
