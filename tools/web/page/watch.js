// SPDX-License-Identifier: GPL-2.0-only
// "See it work": the figures that follow the sample text.
import { drawLandings, drawPath } from "./attractor.js";
import { drawDiffering, drawHistogram } from "./charts.js";
import { element, on, refresher, setText, showFailure } from "./dom.js";
import { Figure } from "./figure.js";
import { counted, formatShare } from "./format.js";
import { differingBits, entropy, histogram, randomEntropy } from "./statistics.js";

/** @typedef {import("./remote.js").Remote} Remote */
/** @typedef {import("../worker/views.js").Trajectory} Trajectory */

// The figures are drawn again at each key press. A longer text is refused, for
// the field's own maxlength would cut a pasted one short without a word.
const MAX_SAMPLE_LENGTH = 2000;

const utf8 = new TextEncoder();
const sample = element("sample", HTMLTextAreaElement);
const place = element("place", HTMLInputElement);
const attractor = new Figure("attractor");
const avalanche = new Figure("avalanche");
const histograms = {
	plain: new Figure("plain-histogram"),
	cipher: new Figure("cipher-histogram"),
};

/** What the section's figures encrypt with. */
export function sampleCipher() {
	return {
		variant: element("sample-variant", HTMLSelectElement).value,
		key: utf8.encode(element("sample-key", HTMLInputElement).value),
		iv: new Uint8Array(32),
	};
}

/** @param {() => unknown} listener */
export function onSampleCipher(listener) {
	on("sample-variant", "change", listener);
	on("sample-key", "input", listener);
}

/** @param {Trajectory} trajectory */
function showTrajectory(trajectory) {
	const { flights, steps } = trajectory;

	attractor.paint(sheet => {
		drawPath(sheet, trajectory);
		drawLandings(sheet, trajectory);
	});
	setText("attractor-caption", flights ?
		`The actual path for the last ${counted(flights, "byte")}, at ${steps} steps ` +
		"each, with the newest in orange. A dot marks where each byte’s steps ended." :
		"Type something to set the point moving.");
}

/**
 * @param {"plain" | "cipher"} kind
 * @param {Uint8Array} bytes
 */
function showHistogram(kind, bytes) {
	histograms[kind].paint(sheet => drawHistogram(sheet, histogram(bytes), kind));
	setText(`${kind}-entropy`, `entropy ${entropy(bytes).toFixed(2)} bits a byte`);
}

/**
 * The text with one bit of one character turned over, which keeps its length.
 * @param {string} text
 */
function changeOne(text) {
	const characters = Array.from(text);
	const at = Math.min(place.valueAsNumber, characters.length - 1);
	const before = characters[at];

	place.max = String(Math.max(characters.length - 1, 0));
	if (!before)
		return { text, label: "" };
	characters[at] = String.fromCodePoint(Number(before.codePointAt(0)) ^ 1);
	return {
		text: characters.join(""),
		label: `${JSON.stringify(before)} becomes ${JSON.stringify(characters[at])}`,
	};
}

/**
 * @param {Uint8Array} bits how many differ in each byte
 * @param {boolean} segmented
 */
function showAvalanche(bits, segmented) {
	const changed = bits.filter(Boolean);
	const share = changed.reduce((sum, count) => sum + count, 0) / (8 * changed.length);

	avalanche.paint(sheet => drawDiffering(sheet, bits));
	setText("avalanche-caption", !changed.length ? "" :
		`A square is a byte of ciphertext. ${changed.length} of ${bits.length} changed, ` +
		`in ${formatShare(share)} of their bits. The change runs on to the end of ` +
		`${segmented ? "its 512-byte segment" : "the message"}, and never backwards.`);
}

/** @param {Remote} remote */
async function update(remote) {
	if (sample.value.length > MAX_SAMPLE_LENGTH)
		throw new Error(`The figures take at most ${counted(MAX_SAMPLE_LENGTH, "character")}.`);

	const cipher = sampleCipher();
	const plain = utf8.encode(sample.value);
	const change = changeOne(sample.value);
	const trajectory = await remote.call("trajectory", { ...cipher, data: plain });
	const other = await remote.call("crypt", { ...cipher, data: utf8.encode(change.text) });

	showTrajectory(trajectory);
	showHistogram("plain", plain);
	showHistogram("cipher", trajectory.data);
	setText("entropy-caption",
		`Random data of this length, ${counted(plain.length, "byte")}, averages ` +
		`${randomEntropy(plain.length).toFixed(2)} bits. Looking random is not being secure.`);
	setText("change", change.label);
	showAvalanche(differingBits(trajectory.data, other.data), cipher.variant.startsWith("p"));
}

/** @param {Remote} remote */
export function startWatch(remote) {
	const refresh = refresher("watch", () => update(remote).then(
		() => showFailure("watch-failure"),
		error => showFailure("watch-failure", error)));

	on("sample", "input", refresh);
	on("place", "input", refresh);
	onSampleCipher(refresh);
	refresh();
}
