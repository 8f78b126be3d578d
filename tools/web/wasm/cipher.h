/* SPDX-License-Identifier: GPL-2.0-only */
/* The bare cipher. A worker has one message in hand at a time. */
#ifndef WEB_CIPHER_H
#define WEB_CIPHER_H

#include "cipher/cipher.h"
#include "format/format.h"
#include "host.h"

/* The known answers, on each path of the back ends. */
EXPORTED bool cipher_selftest(void);

/* @name is a variant's. */
EXPORTED enum status cipher_begin(const char *name, const u8 *key,
				  size_t key_size, const u8 iv[LZ_IV_SIZE],
				  bool decrypt);

/* Goes to @offset, a whole number of segments. A sequential message cannot. */
void cipher_seek(u64 offset);

/* In place. Every piece but the last is a whole number of segments. */
EXPORTED void cipher_update(u8 *data, size_t size);

/* How long a piece keeps the back end full, and takes some milliseconds. */
size_t cipher_slice(void);

/* Gives the IV as the kernel would write it back, and wipes the message. */
EXPORTED void cipher_end(u8 iv[LZ_IV_SIZE]);

/* For views.c, which follows lanes by itself. */
const struct lz_key *cipher_key(void);
void cipher_next_lane(struct lz_state *state);
void cipher_run(struct lz_lane *lanes, size_t count);

#endif
