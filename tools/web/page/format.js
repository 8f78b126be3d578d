// SPDX-License-Identifier: GPL-2.0-only
// Puts quantities into words.

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
	return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {number} bytes */
export function formatSize(bytes) {
	const units = ["KiB", "MiB", "GiB", "TiB"];
	const power = Math.min(Math.floor(Math.log2(bytes) / 10), units.length);

	if (power < 1)
		return counted(Math.round(bytes), "byte");
	return `${Number((bytes / 1024 ** power).toFixed(1))} ${units[power - 1]}`;
}

/** @param {number} seconds */
export function formatTime(seconds) {
	if (seconds < 90)
		return counted(Math.ceil(seconds), "second");
	if (seconds < 90 * 60)
		return counted(Math.round(seconds / 60), "minute");
	return counted(Math.round(seconds / 3600), "hour");
}

/** @param {number} share */
export function formatShare(share) {
	return `${Math.round(100 * share)}%`;
}

/** @param {Uint8Array} bytes */
export function formatHex(bytes) {
	return Array.from(bytes, byte => byte.toString(16).padStart(2, "0")).join("");
}
