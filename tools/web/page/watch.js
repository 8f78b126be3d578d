// SPDX-License-Identifier: GPL-2.0-only
// "See it work": the figures that follow the sample text, and a picture beside its
// ciphertext.
import { element, on, refresher, setText, showFailure } from "./dom.js";
import { fileOf } from "./drop.js";
import { counted, formatShare, formatSize } from "./format.js";
import { dot, drawDiffering, drawHistogram, drawLandings, drawPath, Figure } from "./figure.js";
import { Remote } from "./remote.js";

/** @typedef {import("../worker/calls.js").Trajectory} Trajectory */

// The figures are drawn again at each key press. A longer text is refused, for
// the field's own maxlength would cut a pasted one short without a word.
const MAX_SAMPLE_LENGTH = 2000;

const PICTURE_WIDTH = 224;
const PICTURE_HEIGHT = 168;
const MAX_PICTURE_SIZE = 64 << 20;

const utf8 = new TextEncoder();
const sample = element("sample", HTMLTextAreaElement);
const place = element("place", HTMLInputElement);
const attractor = new Figure("attractor");
const avalanche = new Figure("avalanche");
const histograms = {
	plain: new Figure("plain-histogram"),
	cipher: new Figure("cipher-histogram"),
};

/** @param {Uint8Array} bytes */
function histogram(bytes) {
	const counts = new Uint32Array(256);

	for (const byte of bytes)
		counts[byte]++;
	return counts;
}

/** @param {number} share */
function information(share) {
	return share ? -share * Math.log2(share) : 0;
}

/**
 * Returns Shannon's entropy, in bits a byte.
 * @param {Uint8Array} bytes
 */
function entropy(bytes) {
	return histogram(bytes).reduce(
		(sum, count) => sum + information(count && count / bytes.length), 0);
}

/**
 * Returns the mean entropy of this many random bytes, which is below 8 when they are
 * few. Each value's count is binomial.
 * @param {number} size
 */
function randomEntropy(size) {
	let chance = (255 / 256) ** size;
	let sum = 0;

	for (let count = 1; count <= size; count++) {
		chance *= (size - count + 1) / (255 * count);
		sum += chance * information(count / size);
	}
	return 256 * sum;
}

/**
 * Counts the bits that differ, byte by byte.
 * @param {Uint8Array} first
 * @param {Uint8Array} second
 */
function differingBits(first, second) {
	return first.map((byte, i) => (byte ^ second[i]).toString(2).replace(/0/g, "").length);
}

/** Returns the variant, key and IV with which the figures encrypt. */
export function sampleCipher() {
	return {
		variant: element("sample-variant", HTMLSelectElement).value,
		key: utf8.encode(element("sample-key", HTMLInputElement).value),
		iv: new Uint8Array(32),
	};
}

/** @param {() => unknown} listener */
function onSampleCipher(listener) {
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
 * Flips one bit of one character, which keeps the text's length.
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

/**
 * @param {string} id
 * @param {number} width
 * @param {number} height
 */
function blank(id, width, height) {
	const canvas = Object.assign(element(id, HTMLCanvasElement), { width, height });
	const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

	pen.fillStyle = "white";
	pen.fillRect(0, 0, width, height);
	return pen;
}

/**
 * The picture has flat colours and sharp edges, which a weak cipher would let through.
 */
function drawLandscape() {
	const pen = blank("picture", PICTURE_WIDTH, PICTURE_HEIGHT);

	pen.fillStyle = "#f7d9a8";
	pen.fillRect(0, 0, PICTURE_WIDTH, PICTURE_HEIGHT);
	pen.fillStyle = "#e2622b";
	dot(pen, 150, 62, 32);
	["#6fb1ae", "#27808a", "#143f52"].forEach((colour, hill) => {
		pen.fillStyle = colour;
		pen.beginPath();
		for (let x = 0; x <= PICTURE_WIDTH; x++)
			pen.lineTo(x, 88 + 26 * hill + 14 * Math.sin(x / (26 + 7 * hill) + 2.4 * hill + 3));
		pen.lineTo(PICTURE_WIDTH, PICTURE_HEIGHT);
		pen.lineTo(0, PICTURE_HEIGHT);
		pen.fill();
	});
	return pen.getImageData(0, 0, PICTURE_WIDTH, PICTURE_HEIGHT);
}

/** @param {File} file */
async function drawFile(file) {
	if (file.size > MAX_PICTURE_SIZE)
		throw new Error(`${file.name} is over the limit for a picture, ${formatSize(MAX_PICTURE_SIZE)}`);

	const bitmap = await createImageBitmap(file).catch(() => {
		throw new Error(`${file.name} is not a picture that this browser can read`);
	});
	const scale = Math.min(PICTURE_WIDTH / bitmap.width, PICTURE_HEIGHT / bitmap.height, 1);
	const width = Math.max(Math.round(bitmap.width * scale), 1);
	const height = Math.max(Math.round(bitmap.height * scale), 1);
	const pen = blank("picture", width, height);

	pen.imageSmoothingQuality = "high";
	pen.drawImage(bitmap, 0, 0, width, height);
	bitmap.close();
	return pen.getImageData(0, 0, width, height);
}

/**
 * @param {Remote} remote
 * @param {ImageData} picture
 */
async function showCiphertext(remote, { data: rgba, width, height }) {
	const plain = Uint8Array.from(rgba.filter((_, i) => i % 4 < 3));
	const { data } = await remote.call("crypt", { ...sampleCipher(), data: plain });
	const noise = rgba.map((alpha, i) => i % 4 < 3 ? data[i - (i >> 2)] : alpha);

	blank("picture-cipher", width, height).putImageData(new ImageData(noise, width), 0, 0);
	setText("picture-caption",
		`The red, green and blue bytes of ${width} × ${height} pixels, with larger ` +
		"pictures scaled down, under the key and variant above. Their entropy goes from " +
		`${entropy(plain).toFixed(2)} to ${entropy(data).toFixed(2)} bits a byte.`);
}

/** The picture is slow to encrypt, so it has a worker of its own. */
function startPicture() {
	const chooser = element("picture-file", HTMLInputElement);
	const remote = new Remote();
	let picture = drawLandscape();
	/** @param {unknown} [error] */
	const explain = error => showFailure("picture-failure", error);
	const refresh = refresher("pictures", () =>
		showCiphertext(remote, picture).then(() => explain(), explain));

	on("picture-file", "change", async () => {
		try {
			const file = fileOf(chooser);

			if (file)
				picture = await drawFile(file);
			await refresh();
		} catch (error) {
			explain(error);
		}
	});
	onSampleCipher(refresh);
	refresh();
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
	startPicture();
}
