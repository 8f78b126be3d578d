// SPDX-License-Identifier: GPL-2.0-only
// A canvas that stays sharp at any size, and follows the theme.
import { element } from "./dom.js";

/**
 * @typedef {object} Sheet
 * @property {CanvasRenderingContext2D} pen draws in CSS pixels
 * @property {number} width
 * @property {number} height
 * @property {(name: string) => string} colour one of the style sheet's
 */

export class Figure {
	/** @param {string} id */
	constructor(id) {
		this.canvas = element(id, HTMLCanvasElement);
		/** @type {((sheet: Sheet) => void) | null} */
		this.painter = null;
		new ResizeObserver(() => this.repaint()).observe(this.canvas);
		matchMedia("(prefers-color-scheme: dark)")
			.addEventListener("change", () => this.repaint());
	}

	/** @param {(sheet: Sheet) => void} painter */
	paint(painter) {
		this.painter = painter;
		this.repaint();
	}

	repaint() {
		const { clientWidth: width, clientHeight: height } = this.canvas;
		const style = getComputedStyle(this.canvas);
		const pen = this.canvas.getContext("2d");

		if (!pen || !this.painter || !width)
			return;
		this.canvas.width = Math.round(width * devicePixelRatio);
		this.canvas.height = Math.round(height * devicePixelRatio);
		pen.scale(devicePixelRatio, devicePixelRatio);
		pen.font = `11px ${style.fontFamily}`;
		this.painter({
			pen,
			width,
			height,
			colour: name => style.getPropertyValue(`--${name}`),
		});
	}
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number} x
 * @param {number} y
 * @param {number} radius
 */
export function dot(pen, x, y, radius) {
	pen.beginPath();
	pen.arc(x, y, radius, 0, 2 * Math.PI);
	pen.fill();
}
