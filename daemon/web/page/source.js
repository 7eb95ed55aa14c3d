/* SPDX-License-Identifier: MIT */
/* Which stored results a view shows, and how it keeps them fresh. */
import { get } from "./api.js";

/* However fast the line is, a view asks no more often than this. */
const REFRESH_MS = 700;

/**
 * Returns what to call whenever the page's state changes. It runs `load` if there may be new
 * results, one load at a time.
 * @param {Page} page
 * @param {() => Promise<void>} load
 * @param {number} pause_ms after each load
 */
export function refresher(page, load, pause_ms = REFRESH_MS) {
	let loaded = "";
	let busy = false;

	return async function refresh() {
		const wanted = JSON.stringify([page.revision, page.status?.samples]);

		if (busy || wanted === loaded || page.link !== "up")
			return;
		busy = true;
		loaded = wanted;
		await load();
		await new Promise((resolve) => setTimeout(resolve, pause_ms));
		busy = false;
		refresh();
	};
}

/**
 * The demo shows its samples while it has no results of its own, unless the address says which.
 * @param {Page} page
 * @param {URLSearchParams} query
 * @returns {Promise<{samples?: number}>}
 */
export async function sourceOf(page, query) {
	if (!page.status?.samples || query.get("source") === "station")
		return {};
	if (query.get("source") === "samples" || (await get("results", { limit: 1 })).length === 0)
		return { samples: 1 };
	return {};
}
