/* SPDX-License-Identifier: MIT */
/* The station's JSON API, with the token where the station needs one. */

const BASE = "api/v1/";
const COMMAND_TIMEOUT_MS = 3000;

/** The station answered, and said no. */
export class Refusal extends Error {
	/**
	 * @param {string} message
	 * @param {number} status
	 */
	constructor(message, status) {
		super(message);
		this.status = status;
	}
}

/**
 * Unlike a cookie, local storage is not sent to other servers on the same host.
 * @param {string} token
 */
export function setToken(token) {
	localStorage.setItem("token", token.replace(/[^!-~]/g, ""));
}

export function hasToken() {
	return Boolean(localStorage.getItem("token"));
}

/**
 * @param {string} route
 * @param {Query} query without its empty values
 */
export function address(route, query = {}) {
	const given = Object.entries(query).filter(([, value]) => value).map(([key, value]) => [key, String(value)]);

	return given.length ? `${route}?${new URLSearchParams(given)}` : route;
}

/**
 * @param {string} route
 * @param {RequestInit} options
 */
export async function request(route, options = {}) {
	const headers = new Headers(options.headers);

	if (hasToken())
		headers.set("Authorization", `Bearer ${localStorage.getItem("token")}`);

	const response = await fetch(BASE + route, { ...options, headers });

	if (!response.ok)
		throw new Refusal((await response.json()).message, response.status);
	return response;
}

/**
 * @template {keyof Routes} Route
 * @param {Route} route
 * @param {Query} [query]
 * @returns {Promise<Routes[Route]>}
 */
export async function get(route, query) {
	return (await request(address(route, query))).json();
}

/**
 * @param {string} command
 * @param {object} body
 */
export async function post(command, body) {
	const controller = new AbortController();

	setTimeout(() => controller.abort(), COMMAND_TIMEOUT_MS);
	await request(command, {
		method: "POST",
		headers: { "Content-Type": "application/json" },
		body: JSON.stringify(body),
		signal: controller.signal,
	});
}

/**
 * Saves a reply as a file. Only without a token can the browser stream it there by itself.
 * @param {string} route
 * @param {string} fileName
 */
export async function download(route, fileName) {
	const link = document.createElement("a");

	link.href = hasToken() ? URL.createObjectURL(await (await request(route)).blob()) : BASE + route;
	link.download = fileName;
	link.click();
	URL.revokeObjectURL(link.href);
}
