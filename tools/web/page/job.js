// SPDX-License-Identifier: GPL-2.0-only
// One encryption or decryption: reading its source whole, spreading it over workers of
// its own, and showing how far it has got.
import { element, setText } from "./dom.js";
import { counted, formatShare, formatSize, formatTime } from "./format.js";
import { Remote } from "./remote.js";

/** @typedef {import("../worker/calls.js").Session} Session */
/** @typedef {{blob: Blob, name: string}} Source */
/** @typedef {{data: Blob, last: boolean, warnings: string[]} | Error} Outcome of a run */

// A run of chunks is what a worker takes at once. These keep it to a fraction
// of a second, unless one chunk takes longer.
const RUN_BYTES = 4 << 20;
const RUN_STEPS = 1 << 26;

// This much of a file's start is more than a header.
const START_SIZE = 4096;

const SECONDS_BETWEEN_UPDATES = 0.2;

/** @param {string} name */
function unreadable(name) {
	return new Error(`cannot read ${name}: it is a folder, or it has changed since it was chosen. ` +
		"Choose a file again.");
}

/**
 * @param {Source} source
 * @param {number} limit
 * @param {number} roomForFrames
 */
export function checkSize({ blob, name }, limit, roomForFrames = 0) {
	if (blob.size > limit + roomForFrames) {
		throw new Error(`${name} is too large: it has ${counted(blob.size, "byte")}, and this ` +
			`page’s limit is ${formatSize(limit)}. The lorenz command takes files of any size.`);
	}
}

/**
 * A file's size is that of the moment when it was chosen, and slices never pass
 * it. Only a stream of the whole file finds the true end, or finds that a
 * "file" of no bytes is a folder.
 * @param {Source} source
 * @param {(bytes: number) => void} [onProgress] may throw, to stop the check
 */
export async function checkEnd({ blob, name }, onProgress) {
	const reader = blob.stream().getReader();
	let size = 0;

	try {
		while (size <= blob.size) {
			const { value } = await reader.read().catch(() => Promise.reject(unreadable(name)));

			if (!value)
				break;
			size += value.length;
			if (onProgress)
				onProgress(value.length);
		}
	} finally {
		// A stream that has failed rejects this too, and has been explained.
		reader.cancel().catch(() => null);
	}
	if (size !== blob.size)
		throw unreadable(name);
}

/**
 * Gives fewer than `size` bytes only at the source's end. Firefox reads a file
 * that has shrunk without complaint, so the length is checked here.
 * @param {Source} source
 * @param {number} from
 * @param {number} size
 */
export async function read({ blob, name }, from, size) {
	const slice = blob.slice(from, from + size);
	const bytes = await slice.arrayBuffer().catch(() => null);

	if (!bytes || bytes.byteLength !== slice.size)
		throw unreadable(name);
	return new Uint8Array(bytes);
}

class Meter {
	constructor() {
		this.bar = element("bar", HTMLProgressElement);
		this.began = 0;
		this.shown = 0;
		this.done = 0;
		this.total = 0;
	}

	/**
	 * @param {string} stage
	 * @param {number} total bytes; 0 if its progress cannot be told
	 */
	begin(stage, total = 0) {
		Object.assign(this, { began: performance.now(), shown: 0, done: 0, total });
		setText("notice", `${stage}…`);
		setText("pace", "");
		this.bar.removeAttribute("value");
	}

	/** Returns the seconds since the stage began. */
	elapsed() {
		return (performance.now() - this.began) / 1000;
	}

	/** @param {number} bytes */
	advance(bytes) {
		const elapsed = this.elapsed();

		this.done += bytes;
		if (!this.done || elapsed < this.shown + SECONDS_BETWEEN_UPDATES)
			return;

		const rate = this.done / elapsed;

		this.shown = elapsed;
		this.bar.value = this.done / this.total;
		setText("pace", `${formatShare(this.bar.value)} at ${formatSize(rate)} a second, ` +
			`${formatTime((this.total - this.done) / rate)} left`);
	}
}

export class Cancelled extends Error {}

/**
 * Decides how to cut up a container's chunks, or the plaintext for them.
 * @param {Session} session
 * @param {number} size
 * @param {boolean} decrypt
 */
function plan({ layout }, size, decrypt) {
	const cores = layout.segmented ? navigator.hardwareConcurrency || 1 : 1;
	const bytes = Math.min(RUN_BYTES, RUN_STEPS / layout.steps, size / cores);
	const count = Math.max(Math.floor(bytes / layout.chunk), 1);
	const stride = count * (layout.chunk + (decrypt ? layout.frame : 0));
	const runs = Math.floor(size / stride) + 1;

	return {
		count,
		stride,
		runs,
		reach: stride + (decrypt ? layout.trailer : 0),
		workers: Math.min(cores, runs),
	};
}

/**
 * A browser that has no room for a blob makes it all the same, and says so only
 * when it is read.
 * @param {Blob} blob
 */
async function checkHeld(blob) {
	await blob.slice(-1).arrayBuffer().catch(() => {
		throw new Error("This browser has no room to hold the result. The lorenz command " +
			"takes files of any size.");
	});
}

/**
 * Runs end in any order, but the first fault in the file is the one to tell.
 * @param {Outcome[]} outcomes
 */
function gather(outcomes) {
	const parts = [];

	for (const outcome of outcomes) {
		if (outcome instanceof Error)
			throw outcome;
		parts.push(outcome.data);
		if (outcome.last)
			return { blob: new Blob(parts), warnings: outcome.warnings };
	}
	throw new Error("the last chunk was never reached");
}

export class Job {
	constructor() {
		this.meter = new Meter();
		this.remotes = [new Remote()];
	}

	/** Ends the workers, and with them their keys. A call in hand is Cancelled. */
	end() {
		for (const remote of this.remotes)
			remote.end(new Cancelled());
	}

	/**
	 * Throws unless the source can be read to its end, and has its old size.
	 * @param {Source} source
	 */
	async check(source) {
		const [remote] = this.remotes;

		this.meter.begin(`Checking ${source.name}`, source.blob.size);
		await checkEnd(source, bytes => {
			if (remote.ended)
				throw remote.ended;
			this.meter.advance(bytes);
		});
	}

	/**
	 * @param {Source} source
	 * @param {{variant: string, password: string, armored: boolean}} options
	 */
	async encrypt(source, { variant, password, armored }) {
		const [remote] = this.remotes;

		this.meter.begin("Hashing the password");

		const session = await remote.call("create", { variant, password });
		const header = session.bytes.slice(0, session.layout.header);
		const chunks = await this.runAll(session, source, false);
		const blob = new Blob([header, chunks.blob]);

		if (!armored)
			return { ...chunks, blob };

		const text = await remote.call("armor", { data: await read({ ...source, blob }, 0, blob.size) });

		return { ...chunks, blob: new Blob([text.data]) };
	}

	/**
	 * @param {Source} source
	 * @param {string | Uint8Array} secret a password, or a key file's bytes
	 */
	async decrypt(source, secret) {
		const [remote] = this.remotes;
		const { name } = source;
		const armored = await remote.call("isArmor", { data: await read(source, 0, START_SIZE) });
		const { blob, warnings } = armored ? await this.unarmor(source) : { ...source, warnings: [] };
		const data = await read({ blob, name }, 0, START_SIZE);

		this.meter.begin(`Hashing the ${typeof secret === "string" ? "password" : "key"}`);

		const session = await remote.call("unlock", { data, secret, name });
		const result = await this.runAll(session, { blob: blob.slice(session.layout.header), name }, true);

		return { ...result, warnings: [...warnings, ...result.warnings] };
	}

	/** @param {Source} source */
	async unarmor(source) {
		const { blob: { size }, name } = source;
		const parts = [];
		const warnings = [];

		this.meter.begin("Reading the armor", size);
		for (let from = 0; from <= size; from += RUN_BYTES) {
			const data = await read(source, from, RUN_BYTES);
			const piece = await this.remotes[0].call("unarmor",
				{ data, name, last: data.length < RUN_BYTES });

			parts.push(new Blob([piece.data]));
			warnings.push(...piece.warnings);
			this.meter.advance(data.length);
		}
		return { blob: new Blob(parts), warnings };
	}

	/**
	 * @param {Session} session
	 * @param {Source} source
	 * @param {boolean} decrypt
	 */
	async runAll(session, source, decrypt) {
		const { count, stride, runs, reach, workers } = plan(session, source.blob.size, decrypt);
		/** @type {Outcome[]} */
		const outcomes = [];
		let next = 0;
		/** @param {Remote} remote */
		const work = async remote => {
			await remote.call("begin", { session, decrypt });
			while (next < runs) {
				const run = next++;

				try {
					const data = await read(source, run * stride, reach);
					const done = await remote.call(decrypt ? "open" : "seal",
						{ session, first: run * count, count, data, name: source.name },
						bytes => this.meter.advance(bytes), [data.buffer]);

					// The browser can keep blobs on disk.
					outcomes[run] = { ...done, data: new Blob([done.data]) };
				} catch (error) {
					outcomes[run] = /** @type {Error} */ (error);
					next = runs;
				}
			}
		};

		while (this.remotes.length < workers)
			this.remotes.push(new Remote());
		this.meter.begin(decrypt ? "Decrypting" : "Encrypting", source.blob.size);
		try {
			await Promise.all(this.remotes.map(work));
		} finally {
			session.bytes.fill(0);
		}

		const result = gather(outcomes);

		await checkHeld(result.blob);
		return { ...result, workers, seconds: this.meter.elapsed() };
	}
}
