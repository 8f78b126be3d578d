// SPDX-License-Identifier: GPL-2.0-only
// The calls behind the figures: the bare cipher, its path and its curve.

/** @typedef {import("./core.js").Core} Core */
/**
 * @typedef {object} Cipher
 * @property {string} variant
 * @property {Uint8Array} key
 * @property {Uint8Array} iv
 * @property {boolean} [decrypt]
 */
/** @typedef {ReturnType<typeof trajectory>} Trajectory */

// Sizes of C's types.
const IV_SIZE = 32;
const STATE_SIZE = 24;
const POSITION_SIZE = 12;

// More would only blacken the figure.
const MOST_STEPS_DRAWN = 12000;

/**
 * @param {Core} core
 * @param {Cipher} cipher
 */
function beginMessage(core, { variant, key, iv, decrypt = false }) {
	core.check(core.c.cipher_begin(core.putText(variant), core.put(key), key.length,
		core.put(iv), decrypt));
}

/**
 * @param {Core} core
 * @param {Cipher & {data: Uint8Array}} request
 */
export function crypt(core, request) {
	const size = request.data.length;
	const data = core.put(request.data);
	const iv = core.reserve(IV_SIZE);

	beginMessage(core, request);
	core.c.cipher_update(data, size);
	core.c.cipher_end(iv);
	return { data: core.get(data, size), iv: core.get(iv, IV_SIZE) };
}

/**
 * @param {Core} core
 * @param {Cipher & {data: Uint8Array}} request
 */
export function trajectory(core, request) {
	beginMessage(core, request);

	const size = request.data.length;
	const steps = core.c.view_steps();
	const flights = Math.min(size, Math.floor(MOST_STEPS_DRAWN / steps));
	const pathSize = flights * (steps + 1) * POSITION_SIZE;
	const data = core.put(request.data);
	const landings = core.reserve(size * POSITION_SIZE);
	const path = core.reserve(pathSize);

	core.c.view_trajectory(data, size, landings, path, flights);
	core.c.cipher_end(core.reserve(IV_SIZE));
	return {
		steps,
		flights,
		data: core.get(data, size),
		landings: new Float32Array(core.get(landings, size * POSITION_SIZE).buffer),
		path: new Float32Array(core.get(path, pathSize).buffer),
	};
}

/**
 * At any step count, it starts where lorenz16 would with the seed as its IV.
 * @param {Core} core
 * @param {{variant: string, key: Uint8Array, seed: number}} request
 */
export function curve(core, { variant, key, seed }) {
	const start = core.reserve(STATE_SIZE);
	const values = core.reserve(256);
	const sealed = core.reserve(IV_SIZE);
	const iv = new Uint8Array(IV_SIZE);

	new DataView(iv.buffer).setUint32(0, seed, true);
	beginMessage(core, { variant: "lorenz16", key, iv });
	core.c.view_start(start);
	beginMessage(core, { variant, key, iv });
	core.c.view_curve(start, values, sealed);
	return { curve: core.get(values, 256), iv: core.get(sealed, IV_SIZE) };
}
