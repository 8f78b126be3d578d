// SPDX-License-Identifier: GPL-2.0-only
// Starts the page's sections, once the cipher has passed its known answers.
import { startChallenge } from "./challenge.js";
import { element, setText, showFailure } from "./dom.js";
import { startDrops } from "./drop.js";
import { drawPath, Figure } from "./figure.js";
import { startForm } from "./form.js";
import { Remote } from "./remote.js";
import { sampleCipher, startWatch } from "./watch.js";

async function main() {
	const remote = new Remote();
	// A worker answers no call until the cipher has passed its self-test.
	const emblem = await remote.call("trajectory",
		{ ...sampleCipher(), data: new TextEncoder().encode("Lorenz") });

	setText("selftest", "It has passed its known-answer test in this browser.");
	element("sections", HTMLElement).removeAttribute("inert");
	new Figure("emblem").paint(sheet => drawPath(sheet, emblem));
	startDrops();
	startForm();
	startWatch(remote);
	startChallenge(remote);
}

main().catch(error => showFailure("broken", error));
