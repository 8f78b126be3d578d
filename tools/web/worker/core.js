// SPDX-License-Identifier: GPL-2.0-only
// The compiled C, and the memory that calls into it borrow.

/**
 * The functions that the headers in ../wasm mark EXPORTED. Pointers, sizes and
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

export class Core {
	/**
	 * Throws unless the cipher gives its known answers.
	 * @param {WebAssembly.Module} module
	 * @param {(bytes: number) => void} onProgress
	 */
	constructor(module, onProgress) {
		/** @type {[number, number][]} */
		this.borrowed = [];
		/** @type {string[]} what C has reported in this call */
		this.reports = [];

		const { exports } = new WebAssembly.Instance(module, {
			wasi_snapshot_preview1: NO_SYSTEM,
			env: {
				progress: onProgress,
				/** @param {number} line */
				report: line => this.reports.push(this.getText(line)),
				/** @type {(at: number, size: number) => unknown} */
				random: (at, size) => crypto.getRandomValues(this.view(at, size)),
			},
		});

		this.memory = /** @type {WebAssembly.Memory} */ (exports.memory);
		this.c = /** @type {Functions} */ (exports);
		this.c.start();
		if (!this.c.cipher_selftest())
			throw new Error("The cipher failed its known-answer test here, and will not be used.");
	}

	/**
	 * Good only until the next call into C, which may move the memory.
	 * @param {number} at
	 * @param {number} [size]
	 */
	view(at, size) {
		return new Uint8Array(this.memory.buffer, at, size);
	}

	/**
	 * Borrows memory until finishCall().
	 * @param {number} size
	 */
	reserve(size) {
		const at = this.c.allocate(size + 1);

		if (!at)
			throw new Error("out of memory");
		this.borrowed.push([at, size]);
		return at;
	}

	/** @param {Uint8Array} bytes */
	put(bytes) {
		const at = this.reserve(bytes.length);

		this.view(at).set(bytes);
		return at;
	}

	/** @param {string} text */
	putText(text) {
		return this.put(new TextEncoder().encode(`${text}\0`));
	}

	/**
	 * @param {number} at
	 * @param {number} size
	 */
	get(at, size) {
		return this.view(at, size).slice();
	}

	/** @param {number} at */
	getText(at) {
		return new TextDecoder().decode(this.get(at, this.view(at).indexOf(0)));
	}

	/**
	 * Throws C's explanation of a status other than STATUS_OK.
	 * @param {number} status
	 */
	check(status) {
		if (status)
			throw new Error(this.reports.pop());
	}

	/** Wipes all that the call borrowed. */
	finishCall() {
		for (const [at, size] of this.borrowed.splice(0))
			this.c.release(at, size);
		this.reports = [];
	}
}
