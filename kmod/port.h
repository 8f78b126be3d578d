/* SPDX-License-Identifier: GPL-2.0-only */
/* What the cipher core needs from its host, in the kernel. */
#ifndef LZ_PORT_H
#define LZ_PORT_H

#include <crypto/sha2.h>
#include <linux/siphash.h>
#include <linux/string.h>
#include <linux/types.h>

#include "compat.h"

#define LZ_INLINE static __always_inline

#define lz_load_le64 get_unaligned_le64
#define lz_store_le32(bytes, value) put_unaligned_le32(value, bytes)
#define lz_store_le64(bytes, value) put_unaligned_le64(value, bytes)
#define lz_wipe memzero_explicit
#define lz_sha256 sha256

LZ_INLINE u64 lz_siphash(const u8 *data, size_t size, const u64 key[2])
{
	return siphash(data, size, (const siphash_key_t *)key);
}

#endif
