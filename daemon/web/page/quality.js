/* SPDX-License-Identifier: MIT */
/* Yield, failure causes and process capability over a period. */
import { get } from "./api.js";
import { histograms } from "./capability.js";
import { fill, html, region } from "./dom.js";
import { Filters } from "./filters.js";
import { kind, percent } from "./format.js";
import { causeOf, t } from "./language.js";
import { refresher, sourceOf } from "./source.js";
import { loadTrend, seriesClass, trendChart } from "./trend.js";
import { card, choice, empty, table, trouble } from "./widgets.js";

const PERIODS_DAYS = ["1", "7", "30", "365"];
const DEFAULT_DAYS = "7";
const DAY_MS = 86400000;
/* A report reads every test of its period, so a busy line does not ask for one per result. */
const REFRESH_MS = 5000;

/**
 * @param {Group} group
 * @param {Group[]} groups
 */
function titleOf(group, groups) {
	return kind(group) + (group.simulated && groups.some((each) => !each.simulated) ? ` (${t("simulation")})` : "");
}

/** @param {Group[]} groups */
function yieldTable(groups) {
	const headings = ["panels", "count.fail", "count.error", "yield.first", "yield.final"].map((key) => `#${t(key)}`);

	return table([t("panel"), ...headings], groups.map((group, index) => [
		html(`span.key.${seriesClass(index)}`, {}, titleOf(group, groups)),
		group.panels, group.fail, group.error,
		html("b", {}, percent(group.first_pass_yield)), percent(group.final_yield),
	]));
}

/**
 * @param {Cause[]} causes of any number of groups
 * @param {string} verdict
 */
function ranking(causes, verdict) {
	/** @type {Map<string, number>} */
	const counts = new Map();
	const total = causes.reduce((sum, { count }) => sum + count, 0);

	for (const { code, count } of causes)
		counts.set(code, (counts.get(code) ?? 0) + count);
	if (total === 0)
		return empty(t("causes.none"));

	const ranked = [...counts].sort((a, b) => b[1] - a[1]);

	return table([t("cause"), "", `#${t("count")}`, "#%"], ranked.map(([code, count]) => [
		html("span", {}, causeOf(code), " ", html("code", {}, code)),
		html(`span.share.${verdict}`, { "--share": count / total }), count, percent(count / total),
	]));
}

/**
 * @param {Filters} filters
 * @param {Group[]} groups
 */
function capabilityCard(filters, groups) {
	const titles = groups.map((group) => titleOf(group, groups));
	const panels = groups.map((group) => group.panels);
	const element = html("div");
	/** @param {string} title */
	const show = (title) => {
		filters.query.set("group", title);
		fill(element, histograms(groups[titles.indexOf(title)].measurements));
	};
	const commonest = titles[panels.indexOf(Math.max(...panels))];
	const chosen = titles.find((title) => title === filters.query.get("group")) ?? commonest;

	show(chosen);
	return card(".wide.capability", html("span", {}, t("capability"),
		choice(t("panel"), titles.map((title) => [title, title]), chosen, show)), element);
}

/**
 * @param {Page} page
 * @param {URLSearchParams} query
 * @returns {View}
 */
export function qualityView(page, query) {
	const days = PERIODS_DAYS.find((each) => each === query.get("period")) ?? DEFAULT_DAYS;
	const filters = new Filters("quality", page, query);
	const actions = html("div.actions");
	const drawActions = region(actions);
	const cards = html("div.quality");

	async function load() {
		try {
			const source = await sourceOf(page, query);
			const filter = { ...source, model: query.get("model"), hw_code: query.get("hw_code"), since: `${days}d` };
			const [groups, trend] = await Promise.all([
				get("report", filter), loadTrend(filter, Date.now() - Number(days) * DAY_MS)]);

			drawActions(filter, () => filters.actions(filter));
			fill(cards, groups.length === 0 ? html("section.card.wide", {}, empty(t("search.none"))) : [
				card(".yields", t("yield"), yieldTable(groups)),
				card(".trend", html("span", {}, t("yield.time"), html("small", {}, t("yield.first"))),
					trendChart(trend, groups) ?? empty(t("search.none"))),
				card(".causes", t("causes"), ranking(groups.flatMap((group) => group.causes), "fail")),
				card(".causes", t("causes.station"), ranking(groups.flatMap((group) => group.station_errors), "error")),
				capabilityCard(filters, groups),
			]);
		} catch (error) {
			fill(cards, trouble(error));
		}
	}

	query.set("period", days);
	return {
		element: html("div.sheet", {},
			html("div.toolbar", {}, filters.choice("period", PERIODS_DAYS.map((each) => [each, t(`period.${each}`)])),
				filters.modelAndCode(), actions),
			cards),
		update: refresher(page, load, page.status?.samples ? undefined : REFRESH_MS),
	};
}
