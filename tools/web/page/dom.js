// SPDX-License-Identifier: GPL-2.0-only
// What the page's sections share: finding elements, taking dropped files, and putting
// quantities into words. Text goes in as text, never as markup.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function element(id, type) {
	const found = document.getElementById(id);

	if (!(found instanceof type))
		throw new TypeError(`the page has no ${type.name} #${id}`);
	return found;
}

/**
 * @param {string} id
 * @param {string} text
 */
export function setText(id, text) {
	element(id, HTMLElement).textContent = text;
}

/**
 * @param {string} id
 * @param {boolean} shown
 */
export function show(id, shown) {
	element(id, HTMLElement).hidden = !shown;
}

/**
 * @param {string} id
 * @param {string} type
 * @param {(event: Event) => unknown} listener
 */
export function on(id, type, listener) {
	element(id, HTMLElement).addEventListener(type, listener);
}

/**
 * Shows the error's explanation. Without an error, it hides the last one.
 * @param {string} id
 * @param {unknown} [error]
 */
export function showFailure(id, error) {
	const text = error instanceof Error ? error.message : "";

	setText(id, text);
	show(id, text !== "");
}

/**
 * Makes a listener that runs the task, but never twice at once: what happens
 * during a run gets one more run. The task's element is busy meanwhile.
 * @param {string} id
 * @param {() => Promise<void>} task
 */
export function refresher(id, task) {
	const region = element(id, HTMLElement);
	let running = false;
	let stale = false;

	return async () => {
		stale = true;
		if (running)
			return;
		running = true;
		region.setAttribute("aria-busy", "true");
		try {
			while (stale) {
				stale = false;
				await task();
			}
		} finally {
			running = false;
			region.setAttribute("aria-busy", "false");
		}
	};
}

/**
 * An element's data-drop names the input that takes its files. The rest of the
 * window belongs to the form's file, or a near miss would replace the page.
 * @param {EventTarget | null} target
 */
function zoneOf(target) {
	const zone = target instanceof Element && target.closest("[data-drop]");

	return zone || element("drop", HTMLElement);
}

/** @param {DragEvent} event */
function drag(event) {
	const { dataTransfer } = event;

	if (!dataTransfer || !dataTransfer.types.includes("Files"))
		return;

	const zone = zoneOf(event.target);
	const input = element(String(zone.getAttribute("data-drop")), HTMLInputElement);
	const open = !input.matches(":disabled");

	event.preventDefault();
	dataTransfer.dropEffect = open ? "copy" : "none";
	for (const each of document.querySelectorAll("[data-drop]"))
		each.classList.toggle("dragging", each === zone && open && event.type === "dragover");
	if (event.type === "drop" && open && dataTransfer.files.length) {
		input.files = dataTransfer.files;
		input.dispatchEvent(new Event("change", { bubbles: true }));
		zone.scrollIntoView({ block: "nearest" });
	}
}

/**
 * Returns the input's file, if it has one. A drop can bring several, and then none of
 * them is taken.
 * @param {HTMLInputElement} input
 * @returns {File | null}
 */
export function fileOf(input) {
	const [file, another] = input.files || [];

	if (another) {
		input.value = "";
		throw new Error("Take one file at a time.");
	}
	return file || null;
}

export function startDrops() {
	addEventListener("dragover", drag);
	addEventListener("dragleave", drag);
	addEventListener("drop", drag);
}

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
