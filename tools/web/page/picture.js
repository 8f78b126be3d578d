// SPDX-License-Identifier: GPL-2.0-only
// A picture beside its ciphertext. It has a worker of its own, being slow.
import { element, on, refresher, setText, showFailure } from "./dom.js";
import { fileOf } from "./drop.js";
import { dot } from "./figure.js";
import { formatSize } from "./format.js";
import { Remote } from "./remote.js";
import { entropy } from "./statistics.js";
import { onSampleCipher, sampleCipher } from "./watch.js";

const WIDTH = 224;
const HEIGHT = 168;
const MAX_FILE_SIZE = 64 << 20;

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

/** Flat colours and sharp edges, which a weak cipher would let through. */
function drawLandscape() {
	const pen = blank("picture", WIDTH, HEIGHT);

	pen.fillStyle = "#f7d9a8";
	pen.fillRect(0, 0, WIDTH, HEIGHT);
	pen.fillStyle = "#e2622b";
	dot(pen, 150, 62, 32);
	["#6fb1ae", "#27808a", "#143f52"].forEach((colour, hill) => {
		pen.fillStyle = colour;
		pen.beginPath();
		for (let x = 0; x <= WIDTH; x++)
			pen.lineTo(x, 88 + 26 * hill + 14 * Math.sin(x / (26 + 7 * hill) + 2.4 * hill + 3));
		pen.lineTo(WIDTH, HEIGHT);
		pen.lineTo(0, HEIGHT);
		pen.fill();
	});
	return pen.getImageData(0, 0, WIDTH, HEIGHT);
}

/** @param {File} file */
async function drawFile(file) {
	if (file.size > MAX_FILE_SIZE)
		throw new Error(`${file.name} is over the limit for a picture, ${formatSize(MAX_FILE_SIZE)}`);

	const bitmap = await createImageBitmap(file).catch(() => {
		throw new Error(`${file.name} is not a picture that this browser can read`);
	});
	const scale = Math.min(WIDTH / bitmap.width, HEIGHT / bitmap.height, 1);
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

export function startPicture() {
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
