// SPDX-License-Identifier: GPL-2.0-only
/* Runs messages through the Lorenz variants, as lanes, and through ChaCha20. */
#include <sodium.h>

#include "cipher/cipher.h"
#include "ciphers/ciphers.h"

#define MAX_LANES 4096
#define CHACHA20_BLOCK_SIZE 64

/* Progress is reported after about this many Euler steps. */
#define ROUND_STEPS ((size_t)1 << 27)

const struct keying paper_keying = { PASSWORD, PASSWORD_SIZE };
const struct keying largest_kick = { "\xff\xff\xff\xff\xff", 5 };

struct batch {
	const struct cipher *cipher;
	struct lorenz_lane lanes[MAX_LANES];
	size_t left[MAX_LANES];
	size_t count;
};

void check_library(int result)
{
	if (result)
		die("%s", lorenz_error());
}

struct lorenz_stream *cipher_stream(const struct cipher *cipher,
				    struct message message)
{
	struct lorenz_stream *stream;

	check_library(lorenz_stream_new(&stream, cipher->engine, cipher->name,
					LORENZ_ENCRYPT, message.key,
					message.key_size, message.iv));
	return stream;
}

/* Gives each lane up to @share more bytes, and returns how many in all. */
static size_t deal_round(struct batch *batch, size_t share)
{
	size_t total = 0;

	for (size_t i = 0; i < batch->count; i++) {
		batch->lanes[i].len = min_size(batch->left[i], share);
		batch->left[i] -= batch->lanes[i].len;
		total += batch->lanes[i].len;
	}
	return total;
}

static void flush_batch(struct batch *batch)
{
	const struct cipher *cipher = batch->cipher;
	uint32_t steps = cipher->variant.steps;
	size_t share = 1 + ROUND_STEPS / steps / max_size(batch->count, 1);

	for (size_t bytes; (bytes = deal_round(batch, share));) {
		check_library(lorenz_run_lanes(cipher->engine, batch->lanes,
					       batch->count, steps));
		progress_add(bytes);
	}
	batch->count = 0;
}

static void add_message(struct batch *batch, const struct lorenz_stream *keyed,
			const struct message *message)
{
	size_t lane_size = batch->cipher->variant.segmented ?
				   LORENZ_SEGMENT_SIZE :
				   message->size;
	uint8_t iv[LORENZ_IV_SIZE];

	memcpy(iv, message->iv, sizeof(iv));
	for (size_t offset = 0; offset < message->size; offset += lane_size) {
		struct lorenz_lane *lane = &batch->lanes[batch->count];

		lorenz_lane_init(lane, keyed, iv);
		lz_skip_segments(iv, 1);
		lane->src = message->text + offset;
		lane->dst = message->text + offset;
		lane->decrypt = message->decrypt;
		batch->left[batch->count++] = min_size(lane_size,
						       message->size - offset);
		if (batch->count == MAX_LANES)
			flush_batch(batch);
	}
}

static bool same_key(const struct message *a, const struct message *b)
{
	return a->key == b->key && a->key_size == b->key_size;
}

/* As lanes, several sequential messages take no longer than the longest. */
static void run_lorenz(const struct cipher *cipher,
		       const struct message *messages, size_t count)
{
	struct batch *batch = allocate(1, sizeof(*batch));

	batch->cipher = cipher;
	for (size_t i = 0; i < count;) {
		const struct message *first = &messages[i];
		struct lorenz_stream *keyed = cipher_stream(cipher, *first);

		while (i < count && same_key(first, &messages[i]))
			add_message(batch, keyed, &messages[i++]);
		lorenz_stream_free(keyed);
	}
	flush_batch(batch);
	free(batch);
}

struct cipher cipher_of(struct lorenz_engine *engine, uint32_t steps,
			bool segmented)
{
	struct cipher cipher = {
		.run = run_lorenz,
		.variant = { steps, segmented },
		.engine = engine,
	};

	lorenz_variant_name(&cipher.variant, cipher.name);
	return cipher;
}

struct cipher kernel_cipher(struct lorenz_engine *engine, unsigned int index)
{
	return cipher_of(engine,
			 index < KERNEL_LORENZ16 ? LZ_FULL_STEPS :
						   LZ_REDUCED_STEPS,
			 index == KERNEL_PLORENZ || index == KERNEL_PLORENZ16);
}

void chacha20_run_at(const struct message *message, uint64_t offset)
{
	static const uint8_t nonce[crypto_stream_chacha20_NONCEBYTES];
	uint8_t key[crypto_stream_chacha20_KEYBYTES];
	crypto_hash_sha256_state hash;

	crypto_hash_sha256_init(&hash);
	crypto_hash_sha256_update(&hash, message->key, message->key_size);
	crypto_hash_sha256_update(&hash, message->iv, sizeof(message->iv));
	crypto_hash_sha256_final(&hash, key);
	crypto_stream_chacha20_xor_ic(message->text, message->text,
				      message->size, nonce,
				      offset / CHACHA20_BLOCK_SIZE, key);
	sodium_memzero(key, sizeof(key));
}

static void run_chacha20(const struct cipher *cipher,
			 const struct message *messages, size_t count)
{
	for (size_t i = 0; i < count; i++)
		chacha20_run_at(&messages[i], 0);
}

const struct cipher chacha20 = {
	.name = "ChaCha20",
	.run = run_chacha20,
	.xors = true,
};

struct message keyed_message(const struct keying *keying, void *text,
			     size_t size)
{
	struct message message = { keying->key, keying->key_size, .text = text,
				   .size = size };

	memcpy(message.iv, keying->iv, sizeof(message.iv));
	return message;
}

void cipher_run(const struct cipher *cipher, const struct keying *keying,
		void *text, size_t size, bool decrypt)
{
	struct message message = keyed_message(keying, text, size);

	message.decrypt = decrypt;
	cipher->run(cipher, &message, 1);
}

void keying_nudge(struct keying *nudged, const struct keying *keying)
{
	*nudged = *keying;
	nudged->key[nudged->key_size - 1] ^= 1;
}
