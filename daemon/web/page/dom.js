/* SPDX-License-Identifier: MIT */
/* Builds elements. A string only ever becomes a text node, so scanned text stays text. */

/** @typedef {Node | string | number | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | EventListener>} Attributes */

/** @param {(Child | Child[])[]} children */
function present(children) {
	return children.flat()
		.filter((child) => child || child === 0)
		.map((child) => (child instanceof Node ? child : String(child)));
}

/**
 * Replaces what an element holds. Children that are false, null or "" are left out.
 * @param {Element} element
 * @param {(Child | Child[])[]} children
 */
export function fill(element, ...children) {
	element.replaceChildren(...present(children));
}

/**
 * @param {HTMLElement | SVGElement} element
 * @param {string[]} classes
 * @param {Attributes} attributes
 */
function dress(element, classes, attributes) {
	element.classList.add(...classes.filter(Boolean));
	for (const [name, value] of Object.entries(attributes)) {
		if (typeof value === "function")
			element.addEventListener(name.slice("on".length), value);
		else if (name.startsWith("--"))
			element.style.setProperty(name, String(value));
		else if (value !== false && value !== null && value !== undefined)
			element.setAttribute(name, value === true ? "" : String(value));
	}
}

/**
 * Makes an HTML element.
 * @param {string} spec tag.class.class
 * @param {Attributes} attributes with listeners as `onclick` and style variables as `--name`
 * @param {(Child | Child[])[]} children
 */
export function html(spec, attributes = {}, ...children) {
	const [tag, ...classes] = spec.split(".");
	const element = document.createElement(tag);

	dress(element, classes, attributes);
	fill(element, ...children);
	return element;
}

/**
 * Like html(), for SVG.
 * @param {string} spec
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
export function svg(spec, attributes = {}, ...children) {
	const [tag, ...classes] = spec.split(".");
	const element = document.createElementNS("http://www.w3.org/2000/svg", tag);

	dress(element, classes, attributes);
	fill(element, ...children);
	return element;
}

/**
 * Makes a place that is drawn again only when its data changes, so that a button is not replaced
 * under a finger.
 * @param {Element} element
 */
export function region(element) {
	let shown = "";

	return (/** @type {unknown} */ data, /** @type {() => Child | Child[]} */ draw) => {
		const key = JSON.stringify([data]);

		if (key !== shown)
			fill(element, draw());
		shown = key;
	};
}
