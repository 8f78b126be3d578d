// SPDX-License-Identifier: GPL-2.0-only
// Shows how far a job has got, and how long it has left.
import { element, setText } from "./dom.js";
import { formatShare, formatSize, formatTime } from "./format.js";

const SECONDS_BETWEEN_UPDATES = 0.2;

export class Meter {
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

	/** In seconds, since the stage began. */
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
