// SPDX-License-Identifier: GPL-2.0-only
/*
 * Requests with known answers. The judge is one back end's own driver, on a
 * plain buffer; the "vector" test ties that to the reference model.
 */
#include "test.h"

#include <crypto/algapi.h>
#include <linux/capability.h>
#include <linux/module.h>
#include <linux/user_namespace.h>

#include "compat.h"

static char judge_backend[16] = "generic";
module_param_string(judge, judge_backend, sizeof(judge_backend), 0644);
MODULE_PARM_DESC(judge, "The back end that supplies the right answers");

static struct crypto_skcipher *open_keyed(const char *name, const u8 *key,
					  unsigned int size)
{
	struct crypto_skcipher *tfm = crypto_alloc_skcipher(name, 0, 0);

	if (!EXPECT(!IS_ERR(tfm)))
		return NULL;
	EXPECT(!crypto_skcipher_setkey(tfm, key, size));
	return tfm;
}

bool cipher_open(struct cipher *cipher, const char *name)
{
	unsigned int size = 1 + test_random_below(32);
	char judge[CRYPTO_MAX_ALG_NAME];
	u8 key[32];

	test_random_fill(key, size);
	cipher->tfm = open_keyed(name, key, size);
	if (!cipher->tfm)
		return false;

	name = crypto_tfm_alg_name(crypto_skcipher_tfm(cipher->tfm));
	snprintf(judge, sizeof(judge), "%.16s-%s", name, judge_backend);
	cipher->judge = open_keyed(judge, key, size);
	if (!cipher->judge)
		crypto_free_skcipher(cipher->tfm);
	return cipher->judge;
}

void cipher_close(struct cipher *cipher)
{
	crypto_free_skcipher(cipher->tfm);
	crypto_free_skcipher(cipher->judge);
}

static int submit(struct skcipher_request *req, bool decrypt)
{
	return decrypt ? crypto_skcipher_decrypt(req) :
			 crypto_skcipher_encrypt(req);
}

int crypt_and_wait(struct crypto_skcipher *tfm, struct scatterlist *sg,
		   unsigned int len, u8 *iv, bool decrypt)
{
	struct skcipher_request *req = skcipher_request_alloc(tfm, GFP_KERNEL);
	DECLARE_CRYPTO_WAIT(wait);
	int err;

	if (!req)
		return -ENOMEM;
	skcipher_request_set_callback(req,
				      CRYPTO_TFM_REQ_MAY_SLEEP |
					      CRYPTO_TFM_REQ_MAY_BACKLOG,
				      crypto_req_done, &wait);
	skcipher_request_set_crypt(req, sg, sg, len, iv);
	err = crypto_wait_req(submit(req, decrypt), &wait);
	skcipher_request_free(req);
	return err;
}

static bool ask_judge(struct message *m, struct cipher *cipher,
		      unsigned int len)
{
	struct buffer text = {};
	bool answered = buffer_alloc(&text, len, SHAPE_WHOLE);

	if (answered) {
		buffer_fill(&text, m->input);
		memcpy(m->expected_iv, m->iv, LZ_IV_SIZE);
		answered = EXPECT(!crypt_and_wait(cipher->judge, text.table.sgl,
						  len, m->expected_iv,
						  m->decrypt));
		memcpy(m->expected, text.arena, len);
	}
	buffer_free(&text);
	return answered;
}

void message_free(struct message *m)
{
	skcipher_request_free(m->req);
	buffer_free(&m->src);
	buffer_free(&m->dst);
	kvfree(m->input);
	kfree(m);
}

struct message *message_create_way(struct cipher *cipher, unsigned int len,
				   enum shape src, enum shape dst, bool decrypt)
{
	struct message *m = kzalloc(sizeof(*m), GFP_KERNEL);

	if (!EXPECT(m))
		return NULL;
	m->in_place = dst == IN_PLACE;
	m->decrypt = decrypt;
	m->req = skcipher_request_alloc(cipher->tfm, GFP_KERNEL);
	m->input = kvmalloc_array(2, len, GFP_KERNEL);
	if (!EXPECT(len && m->req && m->input) ||
	    !buffer_alloc(&m->src, len, src) ||
	    (!m->in_place && !buffer_alloc(&m->dst, len, dst)))
		goto fail;

	m->expected = m->input + len;
	test_random_fill(m->input, len);
	test_random_fill(m->iv, LZ_IV_SIZE);
	if (!ask_judge(m, cipher, len))
		goto fail;

	buffer_fill(&m->src, m->input);
	init_completion(&m->done);
	skcipher_request_set_crypt(m->req, m->src.table.sgl,
				   (m->in_place ? m->src : m->dst).table.sgl,
				   len, m->iv);
	return m;
fail:
	message_free(m);
	return NULL;
}

static void called_back(LORENZ_CALLBACK_ARG *arg, int err)
{
	struct message *m = lorenz_callback_data(arg);

	EXPECT(m->may_block ? !in_interrupt() : in_softirq());
	EXPECT(!err);
	EXPECT(atomic_inc_return(&m->completions) == 1);
	if (m->on_completion)
		m->on_completion(m);
	complete(&m->done);
}

void message_submit(struct message *m, u32 flags)
{
	m->may_block = !m->decrypt && !in_softirq() &&
		       ns_capable_noaudit(&init_user_ns, CAP_SYS_ADMIN);
	skcipher_request_set_callback(m->req, flags, called_back, m);
	m->status = submit(m->req, m->decrypt);
}

void message_finish(struct message *m)
{
	bool queued = m->status == -EINPROGRESS;

	if (queued)
		wait_for_completion(&m->done);
	EXPECT(queued || !m->status);
	EXPECT(atomic_read(&m->completions) == queued);

	EXPECT(!memcmp(m->iv, m->expected_iv, LZ_IV_SIZE));
	EXPECT(buffer_holds(&m->src, m->in_place ? m->expected : m->input));
	EXPECT(m->in_place || buffer_holds(&m->dst, m->expected));
	message_free(m);
}
