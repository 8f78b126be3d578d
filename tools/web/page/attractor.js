// SPDX-License-Identifier: GPL-2.0-only
// Draws a trajectory, seen along the y axis: x across, and z up.
import { dot } from "./figure.js";

/** @typedef {import("./figure.js").Sheet} Sheet */
/** @typedef {import("../worker/views.js").Trajectory} Trajectory */

// The part of the plane in view.
const WIDTH = 48;
const BOTTOM = 0;
const TOP = 56;

// Short strokes darken where they cross, and are quicker than one long one.
const STROKE_STEPS = 50;

/**
 * @param {Sheet} sheet
 * @param {Float32Array} points x, y and z of each
 * @param {number} index
 * @returns {[number, number]}
 */
function project({ width, height }, points, index) {
	const across = Math.min(width, 1.25 * height);

	return [
		width / 2 + points[3 * index] / WIDTH * across,
		(TOP - points[3 * index + 2]) / (TOP - BOTTOM) * height,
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
 * The last byte's steps, over those of the bytes before it.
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
