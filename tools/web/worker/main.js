// SPDX-License-Identifier: GPL-2.0-only
// A worker: it runs the calls that the page sends, one at a time.
import * as calls from "./calls.js";
import { finishCall, start } from "./core.js";

/** @typedef {typeof calls} Calls */
/** @typedef {{progress: number} | {failure: string} | {result: unknown}} Reply */

/**
 * @param {Reply} reply
 * @param {Transferable[]} transfer
 */
function send(reply, transfer = []) {
	postMessage(reply, { transfer });
}

/** @param {MessageEvent<{name: keyof Calls, request: any}>} event */
onmessage = ({ data: { name, request } }) => {
	try {
		start(progress => send({ progress }));

		/** @type {any} */
		const result = calls[name](request);

		send({ result }, result && result.data ? [result.data.buffer] : []);
	} catch (error) {
		send({ failure: error instanceof Error ? error.message : String(error) });
	} finally {
		finishCall();
	}
};
