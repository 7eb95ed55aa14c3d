/* SPDX-License-Identifier: MIT */
/* A scanner that types. Its keys count wherever the focus is, except in a text field. */

/* What is left of a stray key must not spoil the next scan. */
const STALE_MS = 3000;
/* More than the station takes, so that it refuses an overlong scan and never sees a cut one. */
const LENGTH_MAX = 1024;

/**
 * The separators inside 2D codes, which scanners type with Ctrl.
 * @type {Record<string, string>}
 */
const CONTROLS = { "]": "\x1d", "^": "\x1e", 6: "\x1e", d: "\x04" };

/**
 * @param {KeyboardEvent} event
 * @param {boolean} begun
 */
function characterOf(event, begun) {
	if (event.metaKey || event.key.length !== 1)
		return "";
	/* AltGr, on some systems, is both Ctrl and Alt. */
	if (event.ctrlKey !== event.altKey)
		return (begun && event.ctrlKey && CONTROLS[event.key]) || "";
	return begun || event.key !== " " ? event.key : "";
}

/**
 * @param {(scan: string) => void} onScan
 * @param {(typed: string) => void} onTyping
 */
export function listenToScanner(onScan, onTyping) {
	let typed = "";
	let timer = 0;

	/** @param {string} text */
	function keep(text) {
		typed = text.slice(0, LENGTH_MAX);
		clearTimeout(timer);
		if (typed)
			timer = setTimeout(() => keep(""), STALE_MS);
		onTyping(typed);
	}

	addEventListener("keydown", (event) => {
		if (event.target instanceof HTMLInputElement)
			return;

		const character = characterOf(event, typed !== "");

		if (character) {
			keep(typed + character);
		} else if (typed && (event.key === "Enter" || event.key === "Tab")) {
			onScan(typed);
			keep("");
		} else if (typed && (event.key === "Backspace" || event.key === "Escape")) {
			keep(event.key === "Escape" ? "" : typed.slice(0, -1));
		} else {
			return;
		}
		event.preventDefault();
	}, { capture: true });

	/* A clicked button would keep the focus, and the second half of a CR LF would press it again. */
	addEventListener("click", (event) => {
		if (event.detail > 0 && document.activeElement?.matches("button, a, summary"))
			/** @type {HTMLElement} */ (document.activeElement).blur();
	});
}
