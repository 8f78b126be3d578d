// SPDX-License-Identifier: GPL-2.0-only
// Finds the page's elements, and fills them. Text goes in as text, never as markup.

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
