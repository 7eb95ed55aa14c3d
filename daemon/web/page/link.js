/* SPDX-License-Identifier: MIT */
/* The event stream, and whether the station is still there. */
import { Refusal, request } from "./api.js";

/* The station sends a heartbeat every 400 ms. */
const SILENCE_MS = 1400;
const RETRY_MS = 500;

/**
 * Reads with fetch(), because an EventSource cannot send the token.
 * @param {AbortSignal} signal
 * @param {(event: StationEvent) => void} deliver
 */
async function readEvents(signal, deliver) {
	const { body } = await request("events", { signal });
	const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
	let rest = "";

	for (let part; (part = await reader?.read()) && !part.done && !signal.aborted;) {
		const lines = (rest + part.value).split("\n");

		rest = lines.pop() ?? "";
		for (const line of lines.filter((each) => each.startsWith("data: ")))
			deliver(JSON.parse(line.slice("data: ".length)));
	}
}

/**
 * Follows the stream until it breaks or falls silent, and says which link that leaves.
 * @param {(event: StationEvent) => void} deliver
 * @returns {Promise<Link>}
 */
async function followOnce(deliver) {
	const controller = new AbortController();
	const giveUp = () => controller.abort();
	let watchdog = setTimeout(giveUp, SILENCE_MS);

	/* A hidden tab's timers are slowed, and it would hold one of the browser's six connections. */
	document.addEventListener("visibilitychange", giveUp, { signal: controller.signal });
	try {
		await readEvents(controller.signal, (event) => {
			clearTimeout(watchdog);
			watchdog = setTimeout(giveUp, SILENCE_MS);
			deliver(event);
		});
	} catch (error) {
		if (error instanceof Refusal && error.status === 401)
			return "locked";
		if (!controller.signal.aborted)
			console.warn(error);
	} finally {
		clearTimeout(watchdog);
		giveUp();
	}
	return document.hidden ? "connecting" : "lost";
}

/**
 * Delivers the station's events, of which the first is always its status, and reconnects for ever.
 * @param {(event: StationEvent) => void} deliver
 * @param {(link: Link) => void} onDown
 */
export async function follow(deliver, onDown) {
	for (;;) {
		const link = await followOnce(deliver);

		onDown(link);
		if (link === "locked")
			return;
		await new Promise((resolve) => {
			if (document.hidden)
				document.addEventListener("visibilitychange", resolve, { once: true });
			else
				setTimeout(resolve, RETRY_MS);
		});
	}
}
