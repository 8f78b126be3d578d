// SPDX-License-Identifier: GPL-2.0-only
// Draws what is plotted against a byte's value, or against its place.
import { dot } from "./figure.js";

/** @typedef {import("./figure.js").Sheet} Sheet */

const LEFT = 32;
const RIGHT = 12;
const TOP = 8;
const BOTTOM = 34;

/**
 * Draws the frame, and returns where a byte value and a height fall in it.
 * @param {Sheet} sheet
 * @param {string} title of the horizontal axis
 * @param {number[]} levels the heights to label, from the least to the most
 * @returns {(byte: number, level: number) => [number, number]}
 */
function drawAxes({ pen, width, height, colour }, title, levels) {
	const least = levels[0];
	const range = levels[levels.length - 1] - least;
	/** @param {number} byte */
	const x = byte => LEFT + byte / 255 * (width - LEFT - RIGHT);
	/** @param {number} level */
	const y = level => height - BOTTOM - (level - least) / range * (height - TOP - BOTTOM);

	pen.fillStyle = colour("rule");
	for (const level of levels)
		pen.fillRect(x(0), Math.round(y(level)), x(255) - x(0), 1);

	pen.fillStyle = colour("muted");
	pen.textAlign = "right";
	for (const level of levels)
		pen.fillText(String(level), LEFT - 6, y(level) + 4);
	pen.textAlign = "center";
	for (const byte of [0, 64, 128, 192, 255])
		pen.fillText(String(byte), x(byte), y(least) + 16);
	pen.fillText(title, x(128), height - 3);
	return (byte, level) => [x(byte), y(level)];
}

/**
 * @param {Sheet} sheet
 * @param {Uint32Array} counts
 * @param {string} ink
 */
export function drawHistogram(sheet, counts, ink) {
	const place = drawAxes(sheet, "byte value", [0, Math.max(1, ...counts)]);
	const [left, floor] = place(0, 0);
	const breadth = place(1, 0)[0] - left;

	sheet.pen.fillStyle = sheet.colour(ink);
	counts.forEach((count, byte) => {
		const [x, y] = place(byte, count);

		sheet.pen.fillRect(x - breadth / 2, y, breadth, floor - y);
	});
}

/**
 * @param {Sheet} sheet
 * @param {Uint8Array | Int8Array} values
 * @param {number[]} levels
 * @param {string} ink
 */
export function drawScatter(sheet, values, levels, ink) {
	const place = drawAxes(sheet, "the chosen byte", levels);

	sheet.pen.fillStyle = sheet.colour(ink);
	values.forEach((value, byte) => dot(sheet.pen, ...place(byte, value), 1.8));
}

/**
 * A square for each byte, in reading order, stronger the more bits differ.
 * @param {Sheet} sheet
 * @param {Uint8Array} bits
 */
export function drawDiffering({ pen, width, height, colour }, bits) {
	let columns = 24;

	while (Math.ceil(bits.length / columns) * width / columns > height && columns < width)
		columns++;

	const side = width / columns;

	bits.forEach((count, i) => {
		pen.fillStyle = colour(count ? "cipher" : "rule");
		pen.globalAlpha = count ? 0.35 + 0.65 * count / 8 : 1;
		pen.fillRect(i % columns * side, Math.floor(i / columns) * side,
			0.82 * side, 0.82 * side);
	});
}
