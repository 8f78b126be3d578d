/* SPDX-License-Identifier: GPL-2.0-only */
/* What the parts of the test module share. */
#ifndef LORENZ_TEST_H
#define LORENZ_TEST_H

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <crypto/skcipher.h>
#include <linux/scatterlist.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "cipher/cipher.h"

/* Notes a failure of the running test, and returns @condition. */
#define EXPECT(condition) test_expect(condition, #condition, __FILE__, __LINE__)
bool test_expect(bool passed, const char *text, const char *file, int line);

/* These give the same sequence in every run of a test. */
u32 test_random_below(u32 limit);
void test_random_fill(u8 *bytes, size_t size);

/* A driver, and the synchronous one that judges it, under one random key. */
struct cipher {
	struct crypto_skcipher *tfm;
	struct crypto_skcipher *judge;
};

bool cipher_open(struct cipher *cipher, const char *name);
void cipher_close(struct cipher *cipher);

enum shape {
	SHAPE_WHOLE, /* as few entries as memory allows */
	SHAPE_PAGES, /* one for each page */
	SHAPE_SHIFTED_PAGES, /* likewise, from an odd offset */
	SHAPE_RAGGED, /* long, short and empty ones, with gaps */
	SHAPE_CRUMBS, /* of up to three bytes, with gaps */
	SHAPE_COUNT
};

/* A scatterlist over an arena whose other bytes are guards. */
struct buffer {
	struct sg_table table;
	u8 *arena;
	size_t arena_size;
};

bool buffer_alloc(struct buffer *buffer, unsigned int len, enum shape shape);
void buffer_free(struct buffer *buffer);
void buffer_fill(struct buffer *buffer, const u8 *bytes);

/* Whether it holds @bytes, and its guards stand. This erases it. */
bool buffer_holds(struct buffer *buffer, const u8 *bytes);

/* Whether any of @len bytes from @offset in the arena has been written. */
bool buffer_touched(struct buffer *buffer, size_t offset, size_t len);

/* A request on random text, with the judge's answer. */
struct message {
	struct skcipher_request *req;
	struct buffer src, dst;
	bool in_place, decrypt;
	u8 *input, *expected;
	u8 iv[LZ_IV_SIZE], expected_iv[LZ_IV_SIZE];
	int status; /* of the submission */
	bool may_block; /* whether its callback is owed a task that may sleep */
	atomic_t completions;
	struct completion done;
	void (*on_completion)(struct message *message);
};

#define IN_PLACE SHAPE_COUNT

/* @dst may be IN_PLACE. */
struct message *message_create_way(struct cipher *cipher, unsigned int len,
				   enum shape src, enum shape dst,
				   bool decrypt);

/* Makes a message whose direction is random. */
static inline struct message *message_create(struct cipher *cipher,
					     unsigned int len, enum shape src,
					     enum shape dst)
{
	return message_create_way(cipher, len, src, dst, test_random_below(2));
}

void message_submit(struct message *message, u32 flags);

/* Waits for it, checks its bytes, IV and callbacks, and frees it. */
void message_finish(struct message *message);
void message_free(struct message *message);

/* Encrypts or decrypts, and waits. */
int crypt_and_wait(struct crypto_skcipher *tfm, struct scatterlist *sg,
		   unsigned int len, u8 *iv, bool decrypt);

unsigned int test_number(const char *text);

/* main.c lists their arguments. */
void test_vector(char **argv);
void test_shapes(char **argv);
void test_pages(char **argv);
void test_refusals(char **argv);
void test_on_stack(char **argv);
void test_atomic(char **argv);
void test_killed(char **argv);
void test_softirq(char **argv);
void test_fpu_taken(char **argv);
void test_interrupted(char **argv);
void test_burst(char **argv);
void test_spread(char **argv);
void test_backlog(char **argv);
void test_fairness(char **argv);
void test_turns(char **argv);
void test_early_iv(char **argv);
void test_sleepers(char **argv);
void test_residue(char **argv);
void test_flood(char **argv);
void test_rate(char **argv);

#endif
