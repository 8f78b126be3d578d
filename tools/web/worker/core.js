// SPDX-License-Identifier: GPL-2.0-only
// The compiled C, and the memory that calls into it borrow.
import wasm from "lorenz.wasm";

/**
 * These are the functions that ../wasm marks EXPORTED. Pointers, sizes and
 * statuses are all numbers.
 * @typedef {"start" | "allocate" | "release"
 *	| `cipher_${"selftest" | "begin" | "update" | "end"}`
 *	| `session_${"layout" | "create" | "read" | "unlock" | "begin" | "seal" | "open"}`
 *	| `text_${"room" | "write" | "is_armor" | "read" | "check"}`
 *	| `view_${"steps" | "trajectory" | "start" | "curve"}`} Export
 */
/** @typedef {Record<Export, (...values: (number | boolean)[]) => number>} Functions */

// The C library links in system calls, which only a failed assertion reaches.
const NO_SYSTEM = new Proxy({}, {
	get: (_, name) => () => {
		throw new Error(`the C code failed, calling ${String(name)}()`);
	},
});

/** @type {Functions} */
export let c;
/** @type {string[]} These are the lines that C has reported in this call. */
export const reports = [];

/** @type {WebAssembly.Memory} */
let memory;
/** @type {[number, number][]} */
const borrowed = [];
let passed = false;

/**
 * Starts the C code unless it is running, and throws unless the cipher gives its known
 * answers.
 * @param {(bytes: number) => void} onProgress
 */
export function start(onProgress) {
	if (passed)
		return;
	if (typeof WebAssembly !== "object" || !WebAssembly.validate(wasm))
		throw new Error("This browser lacks WebAssembly with 128-bit vectors, which the page needs.");

	const { exports } = new WebAssembly.Instance(new WebAssembly.Module(wasm), {
		wasi_snapshot_preview1: NO_SYSTEM,
		env: {
			progress: onProgress,
			/** @param {number} line */
			report: line => reports.push(getText(line)),
			/** @type {(at: number, size: number) => unknown} */
			random: (at, size) => crypto.getRandomValues(view(at, size)),
		},
	});

	memory = /** @type {WebAssembly.Memory} */ (exports.memory);
	c = /** @type {Functions} */ (exports);
	c.start();
	passed = Boolean(c.cipher_selftest());
	if (!passed)
		throw new Error("The cipher failed its known-answer test here, and will not be used.");
}

/**
 * A view is good only until the next call into C, which may move the memory.
 * @param {number} at
 * @param {number} [size]
 */
function view(at, size) {
	return new Uint8Array(memory.buffer, at, size);
}

/**
 * Borrows memory until finishCall().
 * @param {number} size
 */
export function reserve(size) {
	const at = c.allocate(size + 1);

	if (!at)
		throw new Error("out of memory");
	borrowed.push([at, size]);
	return at;
}

/** @param {Uint8Array} bytes */
export function put(bytes) {
	const at = reserve(bytes.length);

	view(at).set(bytes);
	return at;
}

/** @param {string} text */
export function putText(text) {
	return put(new TextEncoder().encode(`${text}\0`));
}

/**
 * @param {number} at
 * @param {number} size
 */
export function get(at, size) {
	return view(at, size).slice();
}

/** @param {number} at */
function getText(at) {
	return new TextDecoder().decode(get(at, view(at).indexOf(0)));
}

/**
 * Throws C's explanation of a status other than STATUS_OK.
 * @param {number} status
 */
export function check(status) {
	if (status)
		throw new Error(reports.pop());
}

/** Wipes all that the call borrowed. */
export function finishCall() {
	for (const [at, size] of borrowed.splice(0))
		c.release(at, size);
	reports.length = 0;
}
