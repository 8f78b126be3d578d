// SPDX-License-Identifier: GPL-2.0-only
// The figures: a canvas that stays sharp at any size and follows the theme, and what is
// drawn on it.
import { element } from "./dom.js";

/** @typedef {import("../worker/calls.js").Trajectory} Trajectory */
/**
 * @typedef {object} Sheet
 * @property {CanvasRenderingContext2D} pen draws in CSS pixels
 * @property {number} width
 * @property {number} height
 * @property {(name: string) => string} colour one of the style sheet's
 */

// The attractor is seen along the y axis, with these ranges of x across and z up.
const X_RANGE = 48;
const Z_RANGE = 56;

// Short strokes darken where they cross, and are quicker than one long one.
const STROKE_STEPS = 50;

// These are a chart's margins, in CSS pixels.
const LEFT = 32;
const RIGHT = 12;
const TOP = 8;
const BOTTOM = 34;

export class Figure {
	/** @param {string} id */
	constructor(id) {
		this.canvas = element(id, HTMLCanvasElement);
		/** @type {((sheet: Sheet) => void) | null} */
		this.painter = null;
		new ResizeObserver(() => this.repaint()).observe(this.canvas);
		matchMedia("(prefers-color-scheme: dark)")
			.addEventListener("change", () => this.repaint());
	}

	/** @param {(sheet: Sheet) => void} painter */
	paint(painter) {
		this.painter = painter;
		this.repaint();
	}

	repaint() {
		const { clientWidth: width, clientHeight: height } = this.canvas;
		const style = getComputedStyle(this.canvas);
		const pen = this.canvas.getContext("2d");

		if (!pen || !this.painter || !width)
			return;
		this.canvas.width = Math.round(width * devicePixelRatio);
		this.canvas.height = Math.round(height * devicePixelRatio);
		pen.scale(devicePixelRatio, devicePixelRatio);
		pen.font = `11px ${style.fontFamily}`;
		this.painter({
			pen,
			width,
			height,
			colour: name => style.getPropertyValue(`--${name}`),
		});
	}
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number} x
 * @param {number} y
 * @param {number} radius
 */
export function dot(pen, x, y, radius) {
	pen.beginPath();
	pen.arc(x, y, radius, 0, 2 * Math.PI);
	pen.fill();
}

/**
 * @param {Sheet} sheet
 * @param {Float32Array} points x, y and z of each
 * @param {number} index
 * @returns {[number, number]}
 */
function project({ width, height }, points, index) {
	const across = Math.min(width, 1.25 * height);

	return [
		width / 2 + points[3 * index] / X_RANGE * across,
		(Z_RANGE - points[3 * index + 2]) / Z_RANGE * height,
	];
}

/**
 * @param {Sheet} sheet
 * @param {Trajectory} trajectory
 * @param {number} flight
 */
function strokeFlight(sheet, { path, steps }, flight) {
	const first = flight * (steps + 1);

	for (let from = 0; from < steps; from += STROKE_STEPS) {
		sheet.pen.beginPath();
		for (let i = from; i <= Math.min(from + STROKE_STEPS, steps); i++)
			sheet.pen.lineTo(...project(sheet, path, first + i));
		sheet.pen.stroke();
	}
}

/**
 * Draws the last byte's steps, over those of the bytes before it.
 * @param {Sheet} sheet
 * @param {Trajectory} trajectory
 */
export function drawPath(sheet, trajectory) {
	const { pen, colour } = sheet;

	for (let flight = 0; flight < trajectory.flights; flight++) {
		const last = flight === trajectory.flights - 1;

		pen.strokeStyle = colour(last ? "cipher" : "plain");
		pen.globalAlpha = last ? 0.9 : 0.35;
		pen.lineWidth = last && trajectory.steps < STROKE_STEPS ? 3 : 0.7;
		strokeFlight(sheet, trajectory, flight);
	}
	pen.globalAlpha = 1;
}

/**
 * @param {Sheet} sheet
 * @param {Trajectory} trajectory
 */
export function drawLandings(sheet, { landings }) {
	const count = landings.length / 3;

	for (let i = 0; i < count; i++) {
		const last = i === count - 1;

		sheet.pen.fillStyle = sheet.colour(last ? "cipher" : "ink");
		sheet.pen.globalAlpha = last ? 1 : 0.6;
		dot(sheet.pen, ...project(sheet, landings, i), last ? 5 : 1.1);
	}
}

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
 * Draws a square for each byte, in reading order, stronger the more bits differ.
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
