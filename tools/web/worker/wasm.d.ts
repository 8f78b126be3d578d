// SPDX-License-Identifier: GPL-2.0-only
// The bundler puts the compiled C here.
declare module "lorenz.wasm" {
	const bytes: Uint8Array;
	export default bytes;
}
