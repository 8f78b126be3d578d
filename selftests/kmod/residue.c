// SPDX-License-Identifier: GPL-2.0-only
/*
 * What a driver leaves on the stack. Two runs differ only in their keys and
 * texts, so any byte that then differs beneath the caller came from a secret.
 */
#include "test.h"

#include <linux/moduleparam.h>
#include <linux/sched/task_stack.h>
#include <linux/spinlock.h>

#define DEPTH 6144

static bool padded_frames = IS_ENABLED(CONFIG_KASAN_STACK);
module_param(padded_frames, bool, 0444);
MODULE_PARM_DESC(padded_frames, "KASAN makes frames deeper than the wipe");

/* This is kept off the stack, where the two runs must look alike. */
static struct {
	struct crypto_skcipher *tfm;
	struct skcipher_request *req;
	u8 key[32];
	u8 iv[LZ_IV_SIZE];
	u8 seen[DEPTH];
	u8 seen_before[DEPTH];
	int err;
} probe;

/* Interrupts are kept off, as one would leave its own frames on the stack. */
static DEFINE_RAW_SPINLOCK(no_interrupts);

static void set_key(void)
{
	probe.err = crypto_skcipher_setkey(probe.tfm, probe.key,
					   sizeof(probe.key));
}

static void encrypt(void)
{
	probe.err = crypto_skcipher_encrypt(probe.req);
}

/*
 * This has loops in place of calls, whose frames would lie in what is observed.
 */
static noinline void observe(void (*action)(void))
{
	u8 *dead = (u8 *)current_stack_pointer - DEPTH;
	unsigned long flags;

	raw_spin_lock_irqsave(&no_interrupts, flags);
	for (int i = 0; i < DEPTH; i++)
		WRITE_ONCE(dead[i], 0);
	action();
	for (int i = 0; i < DEPTH; i++)
		WRITE_ONCE(probe.seen[i], READ_ONCE(dead[i]));
	raw_spin_unlock_irqrestore(&no_interrupts, flags);
}

static void compare_runs(void (*action)(void), u8 *text, unsigned int len)
{
	static int run;
	unsigned int differing = 0;

	/* The first run is not compared: it warms up whatever is lazy. */
	for (run = 0; run < 3; run++) {
		memcpy(probe.seen_before, probe.seen, DEPTH);
		test_random_fill(probe.key, sizeof(probe.key));
		test_random_fill(text, len);
		set_key();
		observe(action);
		EXPECT(!probe.err);
	}
	for (int i = 0; i < DEPTH; i++) {
		if (probe.seen[i] != probe.seen_before[i] && !differing++)
			pr_info("a secret lies %d bytes down\n", DEPTH - i);
	}
	EXPECT(!differing);
	/* If all of it were zeros, this would be the wrong place to look. */
	EXPECT(memchr_inv(probe.seen, 0, DEPTH));
}

void test_residue(char **argv)
{
	unsigned int len = test_number(argv[1]);
	struct buffer text = {};
	struct cipher cipher;

	if (!EXPECT(current_stack_pointer - DEPTH >
		    (unsigned long)(end_of_stack(current) + 1)) ||
	    !cipher_open(&cipher, argv[0]))
		return;

	probe.tfm = cipher.tfm;
	probe.req = skcipher_request_alloc(cipher.tfm, GFP_KERNEL);
	if (EXPECT(probe.req) && buffer_alloc(&text, len, SHAPE_WHOLE)) {
		skcipher_request_set_callback(probe.req, 0, NULL, NULL);
		skcipher_request_set_crypt(probe.req, text.table.sgl,
					   text.table.sgl, len, probe.iv);
		compare_runs(set_key, text.arena, len);
		compare_runs(encrypt, text.arena, len);
	}
	buffer_free(&text);
	skcipher_request_free(probe.req);
	cipher_close(&cipher);
}
