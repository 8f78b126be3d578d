// SPDX-License-Identifier: GPL-2.0-only
/* Requests from softirqs, from dying tasks, and from where the FPU is taken. */
#include "test.h"

#include <asm/simd.h>
#include <linux/kthread.h>
#include <linux/sched/signal.h>
#include <linux/timer.h>

static struct {
	struct message *message;
	bool fpu_usable;
	struct completion done;
} tick;

#ifdef CONFIG_X86_64
#include <asm/fpu/api.h>
#endif

static void on_tick(struct timer_list *timer)
{
	EXPECT(in_serving_softirq());
	tick.fpu_usable = may_use_simd();
	message_submit(tick.message, 0);
	complete(&tick.done);
}

static DEFINE_TIMER(timer, on_tick);

/* Submits @message from a softirq on this CPU, soon. */
static void submit_on_tick(struct message *message)
{
	tick.message = message;
	init_completion(&tick.done);
	timer.expires = jiffies + 1;
	add_timer_on(&timer, raw_smp_processor_id());
}

void test_softirq(char **argv)
{
	struct cipher cipher;
	struct message *m;

	if (!cipher_open(&cipher, argv[0]))
		return;
	m = message_create(&cipher, 2000, SHAPE_RAGGED, SHAPE_RAGGED);
	if (m) {
		submit_on_tick(m);
		wait_for_completion(&tick.done);
		message_finish(m);
	}
	cipher_close(&cipher);
}

/*
 * Submits with bottom halves off, as pcrypt does. A refusal must change
 * nothing.
 */
void test_atomic(char **argv)
{
	unsigned int len = test_number(argv[1]);
	bool refused = test_number(argv[2]);
	struct skcipher_request *req;
	struct buffer text = {};
	u8 iv[LZ_IV_SIZE] = {};
	struct cipher cipher;

	if (!cipher_open(&cipher, argv[0]))
		return;
	req = skcipher_request_alloc(cipher.tfm, GFP_KERNEL);
	if (EXPECT(req) && buffer_alloc(&text, len, SHAPE_WHOLE)) {
		skcipher_request_set_callback(req, 0, NULL, NULL);
		skcipher_request_set_crypt(req, text.table.sgl, text.table.sgl,
					   len, iv);
		local_bh_disable();
		EXPECT(crypto_skcipher_encrypt(req) ==
		       (refused ? -EMSGSIZE : 0));
		local_bh_enable();
		EXPECT(buffer_touched(&text, 0, len) == !refused);
		EXPECT(!memchr_inv(iv, 0, sizeof(iv)) == refused);
	}
	buffer_free(&text);
	skcipher_request_free(req);
	cipher_close(&cipher);
}

static int submit_while_dying(void *message)
{
	struct message *m = message;

	allow_signal(SIGKILL);
	send_sig(SIGKILL, current, 0);
	EXPECT(fatal_signal_pending(current));
	message_submit(m, CRYPTO_TFM_REQ_MAY_SLEEP);
	kthread_complete_and_exit(&m->done, 0);
}

/* The request is made in a thread of its own, since the signal is a real one. */
void test_killed(char **argv)
{
	bool finishes = test_number(argv[2]);
	struct cipher cipher;
	struct message *m;

	if (!cipher_open(&cipher, argv[0]))
		return;
	m = message_create(&cipher, test_number(argv[1]), SHAPE_WHOLE,
			   IN_PLACE);
	if (m) {
		if (EXPECT(!IS_ERR(
			    kthread_run(submit_while_dying, m, "dying"))))
			wait_for_completion(&m->done);
		if (finishes) {
			message_finish(m);
		} else {
			EXPECT(m->status == -EINTR);
			message_free(m);
		}
	}
	cipher_close(&cipher);
}

#ifdef CONFIG_X86_64
/* Submits inside someone else's FPU section, whose registers must survive. */
void test_fpu_taken(char **argv)
{
	const u64 canary = 0x0123456789abcdef;
	struct cipher cipher;
	struct message *m;
	u64 survivor;

	if (!cipher_open(&cipher, argv[0]))
		return;
	m = message_create(&cipher, test_number(argv[1]), SHAPE_RAGGED,
			   IN_PLACE);
	if (m) {
		kernel_fpu_begin();
		asm volatile("movq %0, %%xmm0" : : "r"(canary) : "memory");
		message_submit(m, 0);
		asm volatile("movq %%xmm0, %0" : "=r"(survivor) : : "memory");
		kernel_fpu_end();
		EXPECT(survivor == canary);
		message_finish(m);
	}
	cipher_close(&cipher);
}
#endif

/* Returns whether the softirq landed inside one of the task's sections. */
static bool interrupt_once(struct cipher *cipher)
{
	struct message *inner, *outer;

	inner = message_create(cipher, 600, SHAPE_WHOLE, IN_PLACE);
	if (!inner)
		return false;

	outer = message_create(cipher, SZ_16K, SHAPE_WHOLE, SHAPE_WHOLE);
	migrate_disable();
	submit_on_tick(inner);
	if (outer) {
		u8 iv[LZ_IV_SIZE];

		memcpy(iv, outer->iv, LZ_IV_SIZE);
		do {
			memcpy(outer->iv, iv, LZ_IV_SIZE);
			message_submit(outer, CRYPTO_TFM_REQ_MAY_SLEEP);
		} while (!completion_done(&tick.done));
	}
	migrate_enable();
	wait_for_completion(&tick.done);

	if (outer)
		message_finish(outer);
	message_finish(inner);
	return !tick.fpu_usable;
}

/*
 * A softirq's request in the middle of a task's must not disturb it. Where FPU
 * sections hold softirqs off it never gets there; the counters tell.
 */
void test_interrupted(char **argv)
{
	unsigned int hits = 0;
	struct cipher cipher;

	if (!cipher_open(&cipher, argv[0]))
		return;
	for (int try = 0; try < 20 && hits < 3; try++)
		hits += interrupt_once(&cipher);
	cipher_close(&cipher);
}
