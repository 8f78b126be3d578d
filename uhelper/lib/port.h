/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the cipher core needs from its host, in userspace. */
#ifndef LZ_PORT_H
#define LZ_PORT_H

#include <endian.h>
#include <sodium.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;
typedef int32_t s32;
typedef int64_t s64;

#define LZ_INLINE static inline __attribute__((__always_inline__))

LZ_INLINE u64 lz_load_le64(const u8 *bytes)
{
	u64 value;

	memcpy(&value, bytes, sizeof(value));
	return le64toh(value);
}

LZ_INLINE void lz_store_le32(u8 *bytes, u32 value)
{
	value = htole32(value);
	memcpy(bytes, &value, sizeof(value));
}

LZ_INLINE void lz_store_le64(u8 *bytes, u64 value)
{
	value = htole64(value);
	memcpy(bytes, &value, sizeof(value));
}

LZ_INLINE void lz_wipe(void *data, size_t size)
{
	sodium_memzero(data, size);
}

LZ_INLINE void lz_sha256(const u8 *data, size_t size, u8 digest[32])
{
	crypto_hash_sha256(digest, data, size);
}

LZ_INLINE u64 lz_siphash(const u8 *data, size_t size, const u64 key[2])
{
	u8 hash[8];

#if __BYTE_ORDER == __LITTLE_ENDIAN
	crypto_shorthash_siphash24(hash, data, size, (const u8 *)key);
#else
	u64 swapped[2] = { htole64(key[0]), htole64(key[1]) };

	crypto_shorthash_siphash24(hash, data, size, (const u8 *)swapped);
	lz_wipe(swapped, sizeof(swapped));
#endif
	return lz_load_le64(hash);
}

#endif
