/* SPDX-License-Identifier: MIT */
/* A scanner that types. Its keys count wherever the focus is, except in a text field. */

/* What is left of a stray key must not spoil the next scan. */
const STALE_MS = 3000;
/* Fewer keys than this are strays, and no scan. */
const SCAN_MIN = 4;
/* More than the station takes, so that it refuses an overlong scan and never sees a cut one. */
const LENGTH_MAX = 1024;

/**
 * What scanners type with Ctrl: the separators inside 2D codes, and LF and CR.
 * @type {Record<string, string>}
 */
const CONTROLS = { "\\": "\x1c", "]": "\x1d", "^": "\x1e", 6: "\x1e", d: "\x04", j: "Enter", m: "Enter" };

/**
 * A character, the name of a key, or "" for a shortcut that is the browser's.
 * @param {KeyboardEvent} event
 */
function keyOf(event) {
	if (event.metaKey)
		return "";
	/* AltGr, on some systems, is both Ctrl and Alt. */
	if (event.key.length > 1 || event.ctrlKey === event.altKey)
		return event.key;
	return (event.ctrlKey && CONTROLS[event.key.toLowerCase()]) || "";
}

/**
 * @param {(scan: string) => void} onScan
 * @param {(typed: string) => void} onTyping
 * @param {() => void} onUnended for a scan that no Enter followed
 */
export function listenToScanner(onScan, onTyping, onUnended) {
	let typed = "";
	let timer = 0;

	/** @param {string} text */
	function keep(text) {
		typed = text.slice(0, LENGTH_MAX);
		clearTimeout(timer);
		if (typed)
			timer = setTimeout(giveUp, STALE_MS);
		onTyping(typed);
	}

	function giveUp() {
		if (typed.length >= SCAN_MIN)
			onUnended();
		keep("");
	}

	addEventListener("keydown", (event) => {
		if (event.target instanceof HTMLInputElement)
			return;

		const key = keyOf(event);

		if (key.length === 1 && (typed || key > " ")) {
			keep(typed + key);
		} else if (typed && (key === "Enter" || key === "Tab")) {
			onScan(typed);
			keep("");
		} else if (typed && (key === "Backspace" || key === "Escape")) {
			keep(key === "Escape" ? "" : typed.slice(0, -1));
		} else if (!(event.ctrlKey && key === "Enter")) {
			return;
		}
		/* Also for the LF after a CR: as Ctrl+J it would open the browser's downloads. */
		event.preventDefault();
	}, { capture: true });

	/* A clicked button would keep the focus, and the second half of a CR LF would press it again. */
	addEventListener("click", (event) => {
		if (event.detail > 0 && document.activeElement?.matches("button, a, summary"))
			/** @type {HTMLElement} */ (document.activeElement).blur();
	});
}
