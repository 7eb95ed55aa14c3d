/* SPDX-License-Identifier: MIT */
/* Code 128 in its code set B, which has all of printable ASCII (ISO/IEC 15417). */
import { svg } from "./dom.js";

/* For each value, the widths of bar, space, bar, space, bar and space, in modules. */
const WIDTHS = `
	212222 222122 222221 121223 121322 131222 122213 122312 132212 221213 221312 231212
	112232 122132 122231 113222 123122 123221 223211 221132 221231 213212 223112 312131
	311222 321122 321221 312212 322112 322211 212123 212321 232121 111323 131123 131321
	112313 132113 132311 211313 231113 231311 112133 112331 132131 113123 113321 133121
	313121 211331 231131 213113 213311 213131 311123 311321 331121 312113 312311 332111
	314111 221411 431111 111224 111422 121124 121421 141122 141221 112214 112412 122114
	122411 142112 142211 241211 221114 413111 241112 134111 111242 121142 121241 114212
	124112 124211 411212 421112 421211 212141 214121 412121 111143 111341 131141 114113
	114311 411113 411311 113141 114131 311141 411131`.trim().split(/\s+/);
const START_B = { value: 104, widths: "211214" };
const STOP = "2331112";
const QUIET_MODULES = 10;
const HEIGHT_MODULES = 40;

/**
 * Returns the barcode with its quiet zones, or null for a text that it cannot hold.
 * @param {string} text
 */
export function code128(text) {
	if (!/^[ -~]+$/.test(text))
		return null;

	const values = [...text].map((character) => character.charCodeAt(0) - " ".charCodeAt(0));
	const check = values.reduce((sum, value, i) => sum + value * (i + 1), START_B.value) % WIDTHS.length;
	const widths = START_B.widths + [...values, check].map((value) => WIDTHS[value]).join("") + STOP;
	let x = QUIET_MODULES;
	let bars = "";

	[...widths].map(Number).forEach((width, i) => {
		if (i % 2 === 0)
			bars += `M${x} 0h${width}v${HEIGHT_MODULES}h${-width}z`;
		x += width;
	});
	x += QUIET_MODULES;
	return svg("svg.barcode", { viewBox: `0 0 ${x} ${HEIGHT_MODULES}`, preserveAspectRatio: "none", "--modules": x },
		svg("path", { d: bars }));
}
