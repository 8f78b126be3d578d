// SPDX-License-Identifier: GPL-2.0-only
// The calls that the page can make to a worker. Each copies its request into the
// compiled C, and the result out: ../wasm says what the C functions do.
import { c, check, get, put, putText, reports, reserve } from "./core.js";

/** @typedef {ReturnType<typeof layoutOf>} Layout */
/**
 * @typedef {object} Session
 * @property {Uint8Array} bytes C's struct session: the header, then the keys
 * @property {Layout} layout
 */
/**
 * @typedef {object} Run
 * @property {Session} session
 * @property {number} first chunk
 * @property {number} count of chunks
 * @property {Uint8Array} data
 * @property {string} name of the file
 */
/**
 * @typedef {object} Cipher
 * @property {string} variant
 * @property {Uint8Array} key
 * @property {Uint8Array} iv
 * @property {boolean} [decrypt]
 */
/** @typedef {ReturnType<typeof trajectory>} Trajectory */

// These are the sizes of C's types.
const LAYOUT_SIZE = 28;
const IV_SIZE = 32;
const STATE_SIZE = 24;
const POSITION_SIZE = 12;

// Drawing more steps than this would only blacken the figure.
const MOST_STEPS_DRAWN = 12000;

// These repeat C's enum status and enum key_kind.
const STATUS_WRONG_KEY = 3;
const KEY_FILE = 0;
const KEY_PASSWORD = 1;

const utf8 = new TextEncoder();

/** @param {number} at a session, or 0 */
function layoutOf(at) {
	const [session, header, frame, chunk, trailer, steps, segmented] =
		new Uint32Array(get(c.session_layout(at), LAYOUT_SIZE).buffer);

	return { session, header, frame, chunk, trailer, steps, segmented: Boolean(segmented) };
}

/**
 * @param {(at: number) => number} fill gives a status
 * @returns {Session}
 */
function makeSession(fill) {
	const size = layoutOf(0).session;
	const at = reserve(size);

	check(fill(at));
	return { bytes: get(at, size), layout: layoutOf(at) };
}

/**
 * A password that was copied from a file may bring the file's byte-order mark,
 * which the command takes off.
 * @param {string} password
 */
function withoutMark(password) {
	return password.replace(/^\uFEFF/, "");
}

/**
 * As the command does, a password is also tried as other keyboards would spell
 * it. Containers from earlier pages have the mark in their password, so it is
 * tried with that too.
 * @param {string} password
 */
function spellingsOf(password) {
	const typed = [withoutMark(password) || password, password];
	const normal = ["NFC", "NFD"].flatMap(form => typed.map(text => text.normalize(form)));

	return Array.from(new Set([...typed, ...normal]), text => utf8.encode(text));
}

/** @param {{variant: string, password: string}} request */
export function create({ variant, password }) {
	const secret = utf8.encode(withoutMark(password));

	return makeSession(at =>
		c.session_create(at, putText(variant), put(secret), secret.length));
}

/** @param {{data: Uint8Array, secret: string | Uint8Array, name: string}} request */
export function unlock({ data, secret, name }) {
	const typed = typeof secret === "string";
	const source = putText(name);
	const spellings = typed ? spellingsOf(secret) : [secret];

	return makeSession(at => {
		let status = STATUS_WRONG_KEY;

		check(c.session_read(at, put(data), data.length,
			typed ? KEY_PASSWORD : KEY_FILE, source));
		for (const bytes of spellings) {
			if (status === STATUS_WRONG_KEY)
				status = c.session_unlock(at, put(bytes), bytes.length, source);
		}
		return status;
	});
}

/** @param {{session: Session, decrypt: boolean}} request */
export function begin({ session, decrypt }) {
	check(c.session_begin(put(session.bytes), decrypt));
}

/** @param {Run} run */
export function seal({ session, first, count, data }) {
	const { chunk, frame } = session.layout;
	const chunks = Math.min(count, Math.floor(data.length / chunk) + 1);
	const size = data.length + chunks * frame;
	const stored = reserve(size);

	c.session_seal(put(session.bytes), first, chunks, put(data), data.length, stored);
	return { data: get(stored, size), last: data.length < count * chunk, warnings: reports };
}

/** @param {Run} run */
export function open({ session, first, count, data, name }) {
	const text = put(data);
	const size = put(new Uint8Array(Uint32Array.of(data.length).buffer));

	check(c.session_open(put(session.bytes), first, count, text, size,
		putText(name)));

	const [length] = new Uint32Array(get(size, Uint32Array.BYTES_PER_ELEMENT).buffer);

	return { data: get(text, length), last: length < count * session.layout.chunk, warnings: reports };
}

/** @param {{data: Uint8Array}} request */
export function armor({ data }) {
	const text = reserve(c.text_room(data.length));

	return { data: get(text, c.text_write(text, put(data), data.length)) };
}

/** @param {{data: Uint8Array}} request a file's beginning */
export function isArmor({ data }) {
	return Boolean(c.text_is_armor(put(data),
		Math.min(data.length, layoutOf(0).header)));
}

/** @param {{data: Uint8Array, last: boolean, name: string}} request the next piece */
export function unarmor({ data, last, name }) {
	const bytes = reserve(c.text_room(data.length));
	const size = c.text_read(bytes, put(data), data.length);

	check(c.text_check(last, putText(name)));
	return { data: get(bytes, size), warnings: reports };
}

/** @param {Cipher} cipher */
function beginMessage({ variant, key, iv, decrypt = false }) {
	check(c.cipher_begin(putText(variant), put(key), key.length,
		put(iv), decrypt));
}

/** @param {Cipher & {data: Uint8Array}} request */
export function crypt(request) {
	const size = request.data.length;
	const data = put(request.data);
	const iv = reserve(IV_SIZE);

	beginMessage(request);
	c.cipher_update(data, size);
	c.cipher_end(iv);
	return { data: get(data, size), iv: get(iv, IV_SIZE) };
}

/** @param {Cipher & {data: Uint8Array}} request */
export function trajectory(request) {
	beginMessage(request);

	const size = request.data.length;
	const steps = c.view_steps();
	const flights = Math.min(size, Math.floor(MOST_STEPS_DRAWN / steps));
	const pathSize = flights * (steps + 1) * POSITION_SIZE;
	const data = put(request.data);
	const landings = reserve(size * POSITION_SIZE);
	const path = reserve(pathSize);

	c.view_trajectory(data, size, landings, path, flights);
	c.cipher_end(reserve(IV_SIZE));
	return {
		steps,
		flights,
		data: get(data, size),
		landings: new Float32Array(get(landings, size * POSITION_SIZE).buffer),
		path: new Float32Array(get(path, pathSize).buffer),
	};
}

/**
 * The curve starts where lorenz16 would with the seed as its IV, whatever the variant.
 * @param {{variant: string, key: Uint8Array, seed: number}} request
 */
export function curve({ variant, key, seed }) {
	const start = reserve(STATE_SIZE);
	const values = reserve(256);
	const sealed = reserve(IV_SIZE);
	const iv = new Uint8Array(IV_SIZE);

	new DataView(iv.buffer).setUint32(0, seed, true);
	beginMessage({ variant: "lorenz16", key, iv });
	c.view_start(start);
	beginMessage({ variant, key, iv });
	c.view_curve(start, values, sealed);
	return { curve: get(values, 256), iv: get(sealed, IV_SIZE) };
}
