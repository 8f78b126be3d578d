// SPDX-License-Identifier: GPL-2.0-only
// Reads a file or a message, and refuses one that cannot be read whole.
import { counted, formatSize } from "./format.js";

/** @typedef {{blob: Blob, name: string}} Source */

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
