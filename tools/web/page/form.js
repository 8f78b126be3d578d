// SPDX-License-Identifier: GPL-2.0-only
// "Encrypt and decrypt": takes the form's inputs to a job, and shows in the panel
// beside the form its result, or why there is none.
import { element, on, setText, show, showFailure } from "./dom.js";
import { fileOf } from "./drop.js";
import { formatSize } from "./format.js";
import { Cancelled, checkEnd, checkSize, Job, read } from "./job.js";

/** @typedef {import("./job.js").Source} Source */

// Sizes are limited because the browser holds a result until it is saved.
const MAX_FILE_SIZE = 2 ** 30;
const MAX_MESSAGE_SIZE = 2 ** 20;
const MAX_KEY_FILE_SIZE = 2 ** 20;

// More text would freeze the page for seconds, so it comes as a file alone.
const MAX_SHOWN_SIZE = 2 ** 17;

// A container may be this much larger, so that the page opens whatever it makes.
const ROOM_FOR_FRAMES = 2 ** 20;

const SUFFIX = ".lrz";

const inputs = element("inputs", HTMLFieldSetElement);
const decrypting = element("decrypt", HTMLInputElement);
const message = element("message", HTMLTextAreaElement);
const chooser = element("file", HTMLInputElement);
const password = element("password", HTMLInputElement);
const keyFile = element("key-file", HTMLInputElement);
const variant = element("variant", HTMLSelectElement);
const panel = element("outcome", HTMLElement);
const output = element("output", HTMLTextAreaElement);
const save = element("save", HTMLAnchorElement);

/** @type {File | null} A chosen file takes the message's place. */
let chosen = null;
/** @type {Job | null} */
let job = null;
/** @type {{file: File, text: string | null} | null} */
let made = null;

// The Copy button takes this text, since a text area changes its value's line ends.
let exactText = "";

/** @param {string[]} warnings */
function showWarnings(warnings) {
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

function showIdle(notice = "The result will appear here.") {
	enter("idle", notice);
}

/** A result is on offer only while the form shows what it was made from. */
function withdrawResult() {
	if (panel.dataset.state === "done")
		showIdle();
}

/** The focus stops short of Cancel, which a second Enter would press. */
function showWorking() {
	enter("working", "");
	panel.focus();
}

/** @param {unknown} error */
function showError(error) {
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
function showResult(notice, file, text, encrypted) {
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

function showForm() {
	const direction = decrypting.checked ? "decrypt" : "encrypt";

	for (const part of document.querySelectorAll("[data-for]"))
		part.toggleAttribute("hidden", part.getAttribute("data-for") !== direction);
	setText("start", decrypting.checked ? "Decrypt" : "Encrypt");
	setText("message-label", decrypting.checked ? "Armored message" : "Message");
	message.classList.toggle("armor", decrypting.checked);
	show("other-field", !variant.value);
	show("message-field", !chosen);
	show("chooser", !chosen);
	show("chosen", Boolean(chosen));
	setText("file-name", chosen ? chosen.name : "");
	setText("file-size", chosen ? formatSize(chosen.size) : "");
}

/**
 * @param {File | null} file or none, for the message
 * @returns {Source}
 */
function sourceOf(file) {
	const source = file ? { blob: file, name: file.name } :
		{ blob: new Blob([message.value]), name: "the message" };

	checkSize(source, file ? MAX_FILE_SIZE : MAX_MESSAGE_SIZE,
		decrypting.checked ? ROOM_FOR_FRAMES : 0);
	return source;
}

/**
 * A refused file still displaces the one before it, which would otherwise be
 * encrypted in its place.
 */
function choose() {
	chosen = null;
	try {
		chosen = fileOf(chooser);
		if (chosen)
			sourceOf(chosen);
		showIdle();
	} catch (error) {
		showError(error);
	}
	chooser.value = "";
	showForm();
}

/** The secret that was given last is the one that counts. */
function chooseKey() {
	try {
		if (fileOf(keyFile))
			password.value = "";
		showIdle();
	} catch (error) {
		showError(error);
	}
}

async function readSecret() {
	const blob = fileOf(keyFile);

	if (!blob)
		return password.value;

	const source = { blob, name: blob.name };

	checkSize(source, MAX_KEY_FILE_SIZE);
	await checkEnd(source);
	return read(source, 0, blob.size);
}

/** Like the command, the page warns when a password is first used or turns out wrong. */
function passwordWarnings() {
	return /^\uFEFF?[ \t]|[ \t]$/.test(password.value) ?
		["The password begins or ends with a space, which counts."] : [];
}

/**
 * Returns the blob's text, or null if it is binary or too long to show.
 * @param {Blob} blob
 */
async function textOf(blob) {
	if (blob.size > MAX_SHOWN_SIZE)
		return null;
	try {
		const text = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true })
			.decode(await blob.arrayBuffer());

		return text.includes("\0") ? null : text;
	} catch (error) {
		return null;
	}
}

function resultName() {
	if (!chosen)
		return decrypting.checked ? "message.txt" : `message${SUFFIX}.txt`;
	if (!decrypting.checked)
		return chosen.name + SUFFIX;

	const stem = chosen.name.replace(/\.lrz(\.txt)?$/i, "");

	return stem && stem !== chosen.name ? stem : `${chosen.name}.decrypted`;
}

/**
 * @param {Job} started
 * @param {Source} source
 */
async function carryOut(started, source) {
	if (decrypting.checked)
		return started.decrypt(source, await readSecret());
	// Chromium takes a file that has no size until it is read, as in /proc, for an empty one.
	if (chosen && !chosen.size)
		throw new Error(`This browser finds nothing in ${chosen.name}. Try the lorenz command.`);
	if (password.value !== element("repeat", HTMLInputElement).value)
		throw new Error("The two passwords differ.");
	return started.encrypt(source, {
		variant: variant.value || element("other-variant", HTMLInputElement).value.trim(),
		password: password.value,
		armored: !chosen,
	});
}

/** @param {Job} started */
async function run(started) {
	const source = sourceOf(chosen);
	const encrypted = !decrypting.checked;

	// The first check spares needless work, and the second sees a change during it.
	await started.check(source);

	const { blob, warnings, workers, seconds } = await carryOut(started, source);

	await started.check(source);

	const file = new File([blob], resultName(), { type: "application/octet-stream" });
	const text = await textOf(blob);
	const notice = `${encrypted ? "Encrypted" : "Verified and decrypted"} ` +
		`${formatSize((encrypted ? source.blob : blob).size)} in ${seconds.toFixed(2)} s` +
		`${workers > 1 ? `, on ${workers} cores` : ""}.`;

	made = encrypted ? { file, text } : null;
	showResult(notice, file, text, encrypted);
	showWarnings(encrypted ? passwordWarnings() : warnings);
}

/** @param {Event} event */
async function submit(event) {
	event.preventDefault();
	if (job)
		return;
	job = new Job();
	showWorking();
	inputs.disabled = true;
	try {
		await run(job);
	} catch (error) {
		if (error instanceof Cancelled) {
			showIdle("Cancelled. Nothing was kept.");
		} else {
			showError(error);
			showWarnings(passwordWarnings());
		}
	}
	job.end();
	job = null;
	inputs.disabled = false;
	// The cancel button has gone, so the focus goes to the result, unless the user
	// has already moved it elsewhere.
	if (document.activeElement === document.body || document.activeElement === element("cancel", HTMLElement))
		element("outcome", HTMLElement).focus({ preventScroll: true });
}

/** Makes the result the next input. */
function turnAround() {
	if (!made)
		return;
	decrypting.checked = true;
	if (made.text)
		message.value = made.text;
	chosen = made.text ? null : made.file;
	showForm();
	password.focus();
}

export function startForm() {
	setText("limit", formatSize(MAX_FILE_SIZE));
	on("copy", "click", copy);
	on("form", "submit", submit);
	on("form", "change", showForm);
	on("form", "input", withdrawResult);
	on("file", "change", () => {
		choose();
		if (chosen)
			password.focus();
	});
	on("remove-file", "click", () => {
		choose();
		message.focus();
	});
	on("password", "input", () => (keyFile.value = ""));
	on("key-file", "change", chooseKey);
	on("cancel", "click", () => job && job.end());
	on("turn", "click", turnAround);
	showForm();
}
