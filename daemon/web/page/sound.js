/* SPDX-License-Identifier: MIT */
/* A tune for each verdict, for the operator who is looking at the next panel. */

/**
 * Notes as hertz and seconds.
 * @type {Record<string, [number, number][]>}
 */
const TUNES = {
	pass: [[880, 0.09], [1320, 0.16]],
	fail: [[220, 0.6]],
	error: [[520, 0.14], [390, 0.14], [520, 0.14], [390, 0.14]],
	refused: [[300, 0.1], [300, 0.1]],
};

const LATE_MS = 500;

/** @type {AudioContext | undefined} */
let audio;

export function soundIsOn() {
	return localStorage.getItem("sound") === "on";
}

/** @param {string} outcome a verdict, or "refused" */
export async function play(outcome) {
	const asked_ms = performance.now();

	if (!soundIsOn())
		return;
	audio ??= new AudioContext();
	/* Browsers wait here for a key or a click, and by then it could be another panel's turn. */
	await audio.resume();
	if (performance.now() - asked_ms > LATE_MS)
		return;

	let at = audio.currentTime;

	for (const [frequency, seconds] of TUNES[outcome] ?? TUNES.error) {
		const tone = new OscillatorNode(audio, { frequency, type: outcome === "pass" ? "sine" : "square" });

		tone.connect(new GainNode(audio, { gain: 0.25 })).connect(audio.destination);
		tone.start(at);
		tone.stop(at + seconds);
		at += seconds + 0.04;
	}
}

export function toggleSound() {
	localStorage.setItem("sound", soundIsOn() ? "off" : "on");
	play("pass");
}
