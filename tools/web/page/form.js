// SPDX-License-Identifier: GPL-2.0-only
// "Encrypt and decrypt": takes the form's inputs to a job, and shows its result.
import { element, on, setText, show } from "./dom.js";
import { counted, formatSize } from "./format.js";
import { Cancelled, Job, read } from "./job.js";
import { Meter } from "./meter.js";
import { showError, showIdle, showResult, showWorking, startOutcome } from "./outcome.js";

/** @typedef {import("./job.js").Source} Source */

// The browser holds a result until it is saved.
const MAX_FILE_SIZE = 2 ** 30;
const MAX_MESSAGE_SIZE = 2 ** 20;
const MAX_KEY_FILE_SIZE = 2 ** 20;

// More text would freeze the page for seconds, so it comes as a file alone.
const MAX_SHOWN_SIZE = 2 ** 17;

// What frames and armor add, so that whatever the page makes it also opens.
const ROOM_FOR_FRAMES = 2 ** 20;

const SUFFIX = ".lrz";

const inputs = element("inputs", HTMLFieldSetElement);
const decrypting = element("decrypt", HTMLInputElement);
const message = element("message", HTMLTextAreaElement);
const chooser = element("file", HTMLInputElement);
const password = element("password", HTMLInputElement);
const keyFile = element("key-file", HTMLInputElement);
const variant = element("variant", HTMLSelectElement);

/** @type {File | null} It takes the message's place. */
let chosen = null;
/** @type {Job | null} */
let job = null;
/** @type {{file: File, text: string | null} | null} */
let made = null;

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
 * @param {Source} source
 * @param {number} limit
 * @param {number} roomForFrames
 */
function checkSize({ blob, name }, limit, roomForFrames = 0) {
	if (blob.size > limit + roomForFrames) {
		throw new Error(`${name} is too large: it has ${counted(blob.size, "byte")}, and this ` +
			`page’s limit is ${formatSize(limit)}. The lorenz command takes files of any size.`);
	}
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

/** @param {Iterable<File>} files */
function choose([file, another]) {
	try {
		if (another)
			throw new Error("Take one file at a time.");
		if (file)
			sourceOf(file);
		chosen = file || null;
		showIdle();
	} catch (error) {
		showError(error);
	}
	chooser.value = "";
	showForm();
}

async function readSecret() {
	const [blob] = keyFile.files || [];

	if (!blob)
		return password.value;
	checkSize({ blob, name: blob.name }, MAX_KEY_FILE_SIZE);
	return read({ blob, name: blob.name }, 0, blob.size);
}

/**
 * Null unless it is text, and fit to show.
 * @param {Blob} blob
 */
async function textOf(blob) {
	if (blob.size > MAX_SHOWN_SIZE)
		return null;
	try {
		const text = new TextDecoder("utf-8", { fatal: true }).decode(await blob.arrayBuffer());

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
	const { blob, warnings, workers, seconds } = await carryOut(started, source);
	const file = new File([blob], resultName(), { type: "application/octet-stream" });
	const text = await textOf(blob);
	const notice = `${encrypted ? "Encrypted" : "Verified and decrypted"} ` +
		`${formatSize((encrypted ? source.blob : blob).size)} in ${seconds.toFixed(2)} s, ` +
		`with ${counted(workers, "worker")}.`;

	made = encrypted ? { file, text } : null;
	showResult([notice, ...warnings].join(" "), file, text, encrypted);
}

/** @param {Event} event */
async function submit(event) {
	event.preventDefault();
	if (job)
		return;
	job = new Job(new Meter());
	showWorking();
	inputs.disabled = true;
	try {
		await run(job);
	} catch (error) {
		if (error instanceof Cancelled)
			showIdle("Cancelled. Nothing was kept.");
		else
			showError(error);
	}
	job.end();
	job = null;
	inputs.disabled = false;
	// The cancel button has gone, but someone who moved on stays where they are.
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

/**
 * The whole window takes drops, or a near miss would replace the page.
 * @param {DragEvent} event
 */
function drag(event) {
	const { dataTransfer } = event;

	if (!dataTransfer || !dataTransfer.types.includes("Files"))
		return;
	event.preventDefault();
	document.body.classList.toggle("dragging", event.type === "dragover" && !job);
	if (event.type === "drop" && !job) {
		choose(dataTransfer.files);
		element("form", HTMLElement).scrollIntoView({ block: "nearest" });
	}
}

export function startForm() {
	setText("limit", formatSize(MAX_FILE_SIZE));
	startOutcome();
	on("form", "submit", submit);
	on("form", "change", showForm);
	on("file", "change", () => {
		choose(chooser.files || []);
		if (chosen)
			password.focus();
	});
	on("remove-file", "click", () => {
		choose([]);
		message.focus();
	});
	// The secret that was given last is the one that counts.
	on("password", "input", () => (keyFile.value = ""));
	on("key-file", "change", () => (password.value = ""));
	on("cancel", "click", () => job && job.end());
	on("turn", "click", turnAround);
	addEventListener("dragover", drag);
	addEventListener("dragleave", drag);
	addEventListener("drop", drag);
	showForm();
}
