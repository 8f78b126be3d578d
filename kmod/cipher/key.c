// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The key schedule. */
#include "cipher.h"

#define DIGEST_SIZE 32
#define PRF_KEY_SIZE 16

const s64 lz_kick_scale[] = { 10000000000, 100000000, 100000, 1000, 1 };

static void digest_key(u8 digest[DIGEST_SIZE], enum lz_mode mode, u32 steps,
		       const u8 *bytes, size_t size)
{
	u8 message[5 + LZ_MAX_KEY_SIZE];

	lz_store_le32(message, steps);
	message[4] = mode;
	memcpy(message + 5, bytes, size);
	lz_sha256(message, 5 + size, digest);
	lz_wipe(message, sizeof(message));
}

static void split_password(u64 a[3], const u8 *password, size_t size)
{
	size_t third = size / 3;

	for (size_t i = 0; i < 3; i++) {
		a[i] = 0;
		for (size_t n = 0; n < third; n++)
			a[i] |= (u64)password[i * third + n] << (8 * n);
		if (i < size % 3)
			a[i] = a[i] << 8 | password[3 * third + i];
	}
}

static void choose_mu(u8 mu[3], const u64 a[3])
{
	u32 a0 = a[0] % 3, a1 = a[1] % 3, a2 = a[2] % 3;

	mu[0] = (a0 + a1 + a2) % 3;
	mu[1] = (a0 * a1 + a2) % 3;
	mu[2] = (a0 + a1 * a2) % 3;
}

static void choose_omega(u8 omega[3], const u64 a[3])
{
	u8 message[24], digest[DIGEST_SIZE];

	for (size_t i = 0; i < 3; i++) {
		for (size_t j = 0; j < 3; j++)
			lz_store_le64(message + 8 * j, (i + 1) * a[j]);
		lz_sha256(message, sizeof(message), digest);
		omega[i] = digest[0] % 4;
	}
	lz_wipe(message, sizeof(message));
	lz_wipe(digest, sizeof(digest));
}

bool lz_key_init(struct lz_key *key, enum lz_mode mode, u32 steps,
		 const u8 *bytes, size_t size)
{
	u8 digest[DIGEST_SIZE];
	u64 a[3];

	if (size < LZ_MIN_KEY_SIZE || size > LZ_MAX_KEY_SIZE)
		return false;

	digest_key(digest, mode, steps, bytes, size);
	key->mode = mode;
	key->steps = steps;
	key->prf_key[0] = lz_load_le64(digest);
	key->prf_key[1] = lz_load_le64(digest + 8);

	if (size > LZ_MAX_PASSWORD_SIZE) {
		bytes = digest + PRF_KEY_SIZE;
		size = LZ_MAX_PASSWORD_SIZE;
	}
	split_password(a, bytes, size);
	for (int i = 0; i < 3; i++)
		key->kick[i] = (s64)a[i] * lz_kick_scale[size / 3];
	choose_mu(key->mu, a);
	choose_omega(key->omega, a);

	lz_wipe(digest, sizeof(digest));
	lz_wipe(a, sizeof(a));
	return true;
}

bool lz_kick_valid(const s64 kick[3])
{
	return ((u64)kick[0] <= LZ_MAX_KICK(0)) &
	       ((u64)kick[1] <= LZ_MAX_KICK(1)) &
	       ((u64)kick[2] <= LZ_MAX_KICK(2));
}
