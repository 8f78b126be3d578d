// SPDX-License-Identifier: GPL-2.0-only
// The panel beside the form: work in hand, its result, or why there is none.
import { element, on, setText, show, showFailure } from "./dom.js";

const panel = element("outcome", HTMLElement);
const output = element("output", HTMLTextAreaElement);
const save = element("save", HTMLAnchorElement);

// What Copy takes, since a text area changes the line ends of its value.
let exactText = "";

/** @param {string[]} warnings */
export function showWarnings(warnings) {
	setText("warnings", warnings.join(" "));
	show("warnings", warnings.length > 0);
}

/**
 * Leaves nothing of an earlier result.
 * @param {"idle" | "working" | "failed" | "done"} state
 * @param {string} notice
 */
function enter(state, notice) {
	URL.revokeObjectURL(save.href);
	save.removeAttribute("href");
	output.value = exactText = "";
	panel.dataset.state = state;
	setText("notice", notice);
	setText("copy", "Copy");
	showFailure("failure");
	showWarnings([]);
	show("outline", state === "idle");
	show("working", state === "working");
	show("result", state === "done");
}

export function showIdle(notice = "The result will appear here.") {
	enter("idle", notice);
}

/** A result is on offer only while the form shows what it was made from. */
export function withdrawResult() {
	if (panel.dataset.state === "done")
		showIdle();
}

/** The focus stops short of Cancel, which a second Enter would press. */
export function showWorking() {
	enter("working", "");
	panel.focus();
}

/** @param {unknown} error */
export function showError(error) {
	enter("failed", "");
	showFailure("failure", error);
	panel.scrollIntoView({ block: "nearest" });
}

/**
 * @param {string} notice
 * @param {File} file
 * @param {string | null} text the file's, if it is to be shown
 * @param {boolean} encrypted
 */
export function showResult(notice, file, text, encrypted) {
	enter("done", notice);
	save.href = URL.createObjectURL(file);
	save.download = file.name;
	setText("save-name", file.name);
	output.value = exactText = text || "";
	output.classList.toggle("armor", encrypted);
	show("output", Boolean(text));
	show("unshown", text === null);
	show("copy", Boolean(text));
	show("turn", encrypted);
}

async function copy() {
	output.select();
	try {
		await navigator.clipboard.writeText(exactText);
		setText("copy", "Copied");
	} catch (error) {
		setText("copy", "Selected: copy it by hand");
	}
}

export function startOutcome() {
	on("copy", "click", copy);
}
