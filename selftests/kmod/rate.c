// SPDX-License-Identifier: GPL-2.0-only
/*
 * Times a driver for tools/bench-kernel, with no system call or copy in the way.
 * Each write of "rate" gives one sample, and checks its bytes.
 */
#include "test.h"

#include <linux/moduleparam.h>

#include "compat.h"

static unsigned long long nanoseconds;
module_param(nanoseconds, ullong, 0444);
MODULE_PARM_DESC(nanoseconds, "What the last \"rate\" took");

/* A copy of the model message, without the checks that a message makes. */
struct copy {
	struct skcipher_request *req;
	struct scatterlist sg;
	u8 iv[LZ_IV_SIZE];
	u8 *text;
};

static atomic_t copies_left;
static DECLARE_COMPLETION(all_done);

static void copy_done(LORENZ_CALLBACK_ARG *arg, int err)
{
	if (err)
		EXPECT(!err);
	if (atomic_dec_and_test(&copies_left))
		complete(&all_done);
}

static bool copy_init(struct copy *copy, struct crypto_skcipher *tfm,
		      unsigned int len)
{
	copy->req = skcipher_request_alloc(tfm, GFP_KERNEL);
	copy->text = kmalloc(len, GFP_KERNEL);
	if (!EXPECT(copy->req && copy->text))
		return false;
	sg_init_one(&copy->sg, copy->text, len);
	skcipher_request_set_callback(copy->req,
				      CRYPTO_TFM_REQ_MAY_SLEEP |
					      CRYPTO_TFM_REQ_MAY_BACKLOG,
				      copy_done, NULL);
	skcipher_request_set_crypt(copy->req, &copy->sg, &copy->sg, len,
				   copy->iv);
	return true;
}

static u64 time_copies(struct copy *copies, unsigned int count,
		       const struct message *model)
{
	unsigned int len = model->req->cryptlen;
	u64 began, ended;

	for (unsigned int i = 0; i < count; i++) {
		memcpy(copies[i].text, model->input, len);
		memcpy(copies[i].iv, model->iv, LZ_IV_SIZE);
	}
	atomic_set(&copies_left, count);

	began = ktime_get_ns();
	for (unsigned int i = 0; i < count; i++) {
		int status = model->decrypt ?
				     crypto_skcipher_decrypt(copies[i].req) :
				     crypto_skcipher_encrypt(copies[i].req);

		if (status != -EINPROGRESS)
			copy_done(NULL, status);
	}
	wait_for_completion(&all_done);
	ended = ktime_get_ns();

	for (unsigned int i = 0; i < count; i++)
		EXPECT(!memcmp(copies[i].text, model->expected, len));
	return ended - began;
}

void test_rate(char **argv)
{
	unsigned int count = test_number(argv[1]), len = test_number(argv[2]);
	struct copy *copies = kvcalloc(count, sizeof(*copies), GFP_KERNEL);
	struct message *model;
	struct cipher cipher;
	bool ready;

	if (!EXPECT(count && copies) || !cipher_open(&cipher, argv[0]))
		goto out;
	model = message_create_way(&cipher, len, SHAPE_WHOLE, IN_PLACE,
				   test_number(argv[3]));
	ready = model;
	for (unsigned int i = 0; ready && i < count; i++)
		ready = copy_init(&copies[i], cipher.tfm, len);

	/* An untimed pass fills the caches and starts the threads. */
	if (ready)
		time_copies(copies, count, model);
	nanoseconds = 0;
	for (unsigned int pass = test_number(argv[4]); ready && pass; pass--)
		nanoseconds += time_copies(copies, count, model);

	for (unsigned int i = 0; i < count; i++) {
		skcipher_request_free(copies[i].req);
		kfree(copies[i].text);
	}
	if (model)
		message_free(model);
	cipher_close(&cipher);
out:
	kvfree(copies);
}
