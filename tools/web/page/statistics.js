// SPDX-License-Identifier: GPL-2.0-only
// The measurements under the figures.

/** @param {Uint8Array} bytes */
export function histogram(bytes) {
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
 * Shannon's, in bits a byte.
 * @param {Uint8Array} bytes
 */
export function entropy(bytes) {
	return histogram(bytes).reduce(
		(sum, count) => sum + information(count && count / bytes.length), 0);
}

/**
 * The mean entropy of this many random bytes, which is below 8 when they are
 * few. Each value's count is binomial.
 * @param {number} size
 */
export function randomEntropy(size) {
	let chance = (255 / 256) ** size;
	let sum = 0;

	for (let count = 1; count <= size; count++) {
		chance *= (size - count + 1) / (255 * count);
		sum += chance * information(count / size);
	}
	return 256 * sum;
}

/**
 * How many bits differ, byte by byte.
 * @param {Uint8Array} first
 * @param {Uint8Array} second
 */
export function differingBits(first, second) {
	return first.map((byte, i) => (byte ^ second[i]).toString(2).replace(/0/g, "").length);
}

/**
 * Modulo 256, from -128 to 127. A polynomial of a lower order leaves zeros.
 * @param {Uint8Array} values
 * @param {number} order
 */
export function differences(values, order) {
	let row = Int8Array.from(values);

	for (let i = 0; i < order; i++) {
		const above = row;

		row = above.slice(1).map((value, at) => value - above[at]);
	}
	return row;
}
