/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Where C meets JavaScript, whose side is worker/core.js. Only JavaScript calls
 * most of the EXPORTED functions, so those are not declared here.
 */
#ifndef WEB_WASM_H
#define WEB_WASM_H

#include "cipher/cipher.h"
#include "format/armor.h"

#define EXPORTED __attribute__((__visibility__("default")))
#define IMPORTED(name) __attribute__((__import_name__(#name)))

IMPORTED(report) void host_report(const char *line);
IMPORTED(progress) void host_progress(size_t bytes);
IMPORTED(random) void host_random(void *bytes, size_t size);

/* A worker has one message in hand at a time. @name is a variant's. */
EXPORTED enum status cipher_begin(const char *name, const u8 *key,
				  size_t key_size, const u8 iv[LZ_IV_SIZE],
				  bool decrypt);

/*
 * Works in place on the bytes from @offset of the message, and reports its
 * progress. @offset is whole segments. A sequential message must come in order.
 */
void cipher_update_at(u64 offset, u8 *data, size_t size);

#endif
