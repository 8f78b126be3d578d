// SPDX-License-Identifier: GPL-2.0-only
// Gives a file that is dropped on the page to the input that it is meant for.

import { element } from "./dom.js";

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
