// SPDX-License-Identifier: GPL-2.0-only
// The calls that make and open containers: see ../wasm/session.h and text.h.

/** @typedef {import("./core.js").Core} Core */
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

// From C's enum status and enum key_kind.
const STATUS_WRONG_KEY = 3;
const KEY_FILE = 0;
const KEY_PASSWORD = 1;

const utf8 = new TextEncoder();

/**
 * @param {Core} core
 * @param {number} at a session, or 0
 */
function layoutOf(core, at) {
	const [session, header, frame, chunk, trailer, steps, segmented] =
		new Uint32Array(core.memory.buffer, core.c.session_layout(at), 7);

	return { session, header, frame, chunk, trailer, steps, segmented: Boolean(segmented) };
}

/**
 * @param {Core} core
 * @param {(at: number) => number} fill gives a status
 * @returns {Session}
 */
function makeSession(core, fill) {
	const size = layoutOf(core, 0).session;
	const at = core.reserve(size);

	core.check(fill(at));
	return { bytes: core.get(at, size), layout: layoutOf(core, at) };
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

/**
 * @param {Core} core
 * @param {{variant: string, password: string}} request
 */
export function create(core, { variant, password }) {
	const secret = utf8.encode(withoutMark(password));

	return makeSession(core, at =>
		core.c.session_create(at, core.putText(variant), core.put(secret), secret.length));
}

/**
 * @param {Core} core
 * @param {{data: Uint8Array, secret: string | Uint8Array, name: string}} request
 */
export function unlock(core, { data, secret, name }) {
	const typed = typeof secret === "string";
	const source = core.putText(name);
	const spellings = typed ? spellingsOf(secret) : [secret];

	return makeSession(core, at => {
		let status = STATUS_WRONG_KEY;

		core.check(core.c.session_read(at, core.put(data), data.length,
			typed ? KEY_PASSWORD : KEY_FILE, source));
		for (const bytes of spellings) {
			if (status === STATUS_WRONG_KEY)
				status = core.c.session_unlock(at, core.put(bytes), bytes.length, source);
		}
		return status;
	});
}

/**
 * @param {Core} core
 * @param {{session: Session, decrypt: boolean}} request
 */
export function begin(core, { session, decrypt }) {
	core.check(core.c.session_begin(core.put(session.bytes), decrypt));
}

/**
 * @param {Core} core
 * @param {Run} run
 */
export function seal(core, { session, first, count, data }) {
	const { chunk, frame } = session.layout;
	const chunks = Math.min(count, Math.floor(data.length / chunk) + 1);
	const size = data.length + chunks * frame;
	const stored = core.reserve(size);

	core.c.session_seal(core.put(session.bytes), first, chunks, core.put(data), data.length, stored);
	return { data: core.get(stored, size), last: data.length < count * chunk, warnings: core.reports };
}

/**
 * @param {Core} core
 * @param {Run} run
 */
export function open(core, { session, first, count, data, name }) {
	const text = core.put(data);
	const size = core.put(new Uint8Array(Uint32Array.of(data.length).buffer));

	core.check(core.c.session_open(core.put(session.bytes), first, count, text, size,
		core.putText(name)));

	const [length] = new Uint32Array(core.memory.buffer, size, 1);

	return { data: core.get(text, length), last: length < count * session.layout.chunk, warnings: core.reports };
}

/**
 * @param {Core} core
 * @param {{data: Uint8Array}} request
 */
export function armor(core, { data }) {
	const text = core.reserve(core.c.text_room(data.length));

	return { data: core.get(text, core.c.text_write(text, core.put(data), data.length)) };
}

/**
 * @param {Core} core
 * @param {{data: Uint8Array}} request a file's beginning
 */
export function isArmor(core, { data }) {
	return Boolean(core.c.text_is_armor(core.put(data),
		Math.min(data.length, layoutOf(core, 0).header)));
}

/**
 * @param {Core} core
 * @param {{data: Uint8Array, last: boolean, name: string}} request the next piece
 */
export function unarmor(core, { data, last, name }) {
	const bytes = core.reserve(core.c.text_room(data.length));
	const size = core.c.text_read(bytes, core.put(data), data.length);

	core.check(core.c.text_check(last, core.putText(name)));
	return { data: core.get(bytes, size), warnings: core.reports };
}
