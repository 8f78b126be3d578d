// SPDX-License-Identifier: GPL-2.0-only
// The page's end of a worker. Calls are answered in the order they were made.
import { element } from "./dom.js";

/** @typedef {import("../worker/main.js").Calls} Calls */
/** @typedef {import("../worker/main.js").Reply} Reply */
/**
 * @typedef {object} Pending
 * @property {(result: any) => void} resolve
 * @property {(error: Error) => void} reject
 * @property {(bytes: number) => void} [onProgress]
 */

const SOURCE = URL.createObjectURL(new Blob(
	[element("worker-source", HTMLScriptElement).text], { type: "text/javascript" }));

export class Remote {
	constructor() {
		/** @type {Pending[]} */
		this.pending = [];
		/** @type {Error | null} */
		this.ended = null;
		this.worker = new Worker(SOURCE);
		this.worker.onmessage = event => this.receive(event.data);
		this.worker.onerror = event =>
			this.end(new Error(`a worker failed: ${event.message || "it could not start"}`));
	}

	/**
	 * @template {keyof Calls} Name
	 * @param {Name} name
	 * @param {Parameters<Calls[Name]>[0]} request
	 * @param {Pending["onProgress"]} [onProgress]
	 * @param {Transferable[]} transfer what the request gives away, to save a copy
	 * @returns {Promise<Awaited<ReturnType<Calls[Name]>>>}
	 */
	call(name, request, onProgress, transfer = []) {
		return new Promise((resolve, reject) => {
			if (this.ended)
				throw this.ended;
			this.worker.postMessage({ name, request }, transfer);
			this.pending.push({ resolve, reject, onProgress });
		});
	}

	/** @param {Reply} reply */
	receive(reply) {
		const [call] = this.pending;

		if (!call)
			return;
		if ("progress" in reply) {
			if (call.onProgress)
				call.onProgress(reply.progress);
			return;
		}
		this.pending.shift();
		if ("failure" in reply)
			call.reject(new Error(reply.failure));
		else
			call.resolve(reply.result);
	}

	/**
	 * Stops the worker wherever it is, and gives its memory back.
	 * @param {Error} reason for the calls that are left
	 */
	end(reason) {
		this.ended = reason;
		this.worker.terminate();
		for (const call of this.pending.splice(0))
			call.reject(reason);
	}
}
