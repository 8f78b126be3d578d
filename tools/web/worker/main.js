// SPDX-License-Identifier: GPL-2.0-only
// A worker: it runs the calls that the page sends, one at a time.
import wasm from "lorenz.wasm";
import * as container from "./container.js";
import { Core } from "./core.js";
import * as views from "./views.js";

/** @typedef {typeof calls} Calls */
/** @typedef {{progress: number} | {failure: string} | {result: unknown}} Reply */

const calls = { ...container, ...views };

/** @type {Core | undefined} */
let started;

/**
 * @param {Reply} reply
 * @param {Transferable[]} transfer
 */
function send(reply, transfer = []) {
	postMessage(reply, { transfer });
}

function startCore() {
	if (typeof WebAssembly !== "object" || !WebAssembly.validate(wasm))
		throw new Error("This browser lacks WebAssembly with 128-bit vectors, which the page needs.");
	return new Core(new WebAssembly.Module(wasm), progress => send({ progress }));
}

/** @param {MessageEvent<{name: keyof Calls, request: any}>} event */
onmessage = ({ data: { name, request } }) => {
	try {
		started = started || startCore();

		/** @type {any} */
		const result = calls[name](started, request);

		send({ result }, result && result.data ? [result.data.buffer] : []);
	} catch (error) {
		send({ failure: error instanceof Error ? error.message : String(error) });
	} finally {
		if (started)
			started.finishCall();
	}
};
