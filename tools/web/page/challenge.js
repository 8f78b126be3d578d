// SPDX-License-Identifier: GPL-2.0-only
// "The challenge": the next byte of ciphertext against a chosen byte.
import { element, on, refresher, setText } from "./dom.js";
import { formatHex, formatShare } from "./format.js";
import { drawScatter, Figure } from "./figure.js";

const KEY = "butterfly";
const FEWEST_STEPS = 16;
const MOST_STEPS = 3000;

// From this start the curve is plain to the eye.
const FIRST_SEED = 48;

// The bytes are rounded down, which can move a fourth difference by NEAR_ZERO.
const ORDER = 4;
const NEAR_ZERO = 16;
const SHARE_IN_NOISE = (2 * NEAR_ZERO + 1) / 256;

const slider = element("steps", HTMLInputElement);
const curveFigure = new Figure("curve");
const differencesFigure = new Figure("differences");

/** The slider is cubic, to give room to the steps where the curve dissolves. */
function chosenSteps() {
	const along = slider.valueAsNumber / Number(slider.max);

	return Math.round(FEWEST_STEPS + slider.valueAsNumber +
		along ** 3 * (MOST_STEPS - FEWEST_STEPS - Number(slider.max)));
}

/**
 * Takes differences modulo 256, from -128 to 127. A polynomial of a lower order leaves
 * zeros.
 * @param {Uint8Array} values
 * @param {number} order
 */
function differences(values, order) {
	let row = Int8Array.from(values);

	for (let i = 0; i < order; i++) {
		const above = row;

		row = above.slice(1).map((value, at) => value - above[at]);
	}
	return row;
}

/** @param {Uint8Array} curve */
function showDifferences(curve) {
	const row = differences(curve, ORDER);
	const share = row.filter(value => Math.abs(value) <= NEAR_ZERO).length / row.length;

	differencesFigure.paint(sheet => drawScatter(sheet, row, [-128, -64, 0, 64, 127], "plain"));
	if (share > 0.9)
		setText("verdict", "a smooth curve");
	else
		setText("verdict", share > 2 * SHARE_IN_NOISE ? "dissolving" : "no curve by this test");
	setText("differences-caption",
		"Subtract neighbours four times over, modulo 256, and a smooth curve falls flat. " +
		`Here ${formatShare(share)} of the points lie within ${NEAR_ZERO} of zero; ` +
		`noise gives about ${formatShare(SHARE_IN_NOISE)}.`);
}

/** @param {import("./remote.js").Remote} remote */
export function startChallenge(remote) {
	let seed = FIRST_SEED;
	const refresh = refresher("challenge", async () => {
		const steps = chosenSteps();
		const variant = `lorenz${steps}`;
		const key = new TextEncoder().encode(KEY);
		const { curve, iv } = await remote.call("curve", { variant, key, seed });

		curveFigure.paint(sheet => drawScatter(sheet, curve, [0, 64, 128, 192, 255], "cipher"));
		showDifferences(curve);
		slider.setAttribute("aria-valuetext", `${steps} steps`);
		setText("steps-shown", String(steps));
		setText("curve-variant", variant);
		setText("curve-iv", formatHex(iv));
	});

	setText("curve-key", KEY);
	on("steps", "input", refresh);
	on("another-start", "click", () => {
		seed++;
		refresh();
	});
	refresh();
}
