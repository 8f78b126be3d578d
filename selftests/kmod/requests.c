// SPDX-License-Identifier: GPL-2.0-only
/* One request at a time: answers, scatterlists and refusals. */
#include "test.h"

#include <crypto/sha2.h>

static bool equals_hex(const u8 *bytes, const char *hex)
{
	u8 expected[32];

	return strlen(hex) == 2 * sizeof(expected) &&
	       !hex2bin(expected, hex, sizeof(expected)) &&
	       !memcmp(bytes, expected, sizeof(expected));
}

/* Checks a line of vectors.txt both ways, and the IV that AF_ALG never shows. */
void test_vector(char **argv)
{
	unsigned int key_size = strlen(argv[1]) / 2, len = test_number(argv[3]);
	u8 key[LZ_MAX_KEY_SIZE], iv[LZ_IV_SIZE], digest[SHA256_DIGEST_SIZE];
	struct buffer text = {};
	struct cipher cipher;
	unsigned int wrong = 0;

	if (!EXPECT(len && key_size <= sizeof(key)) ||
	    !EXPECT(!hex2bin(key, argv[1], key_size)) ||
	    !cipher_open(&cipher, argv[0]))
		return;
	EXPECT(!crypto_skcipher_setkey(cipher.tfm, key, key_size));
	if (!buffer_alloc(&text, len, SHAPE_WHOLE))
		goto out;

	for (unsigned int i = 0; i < len; i++)
		text.arena[i] = i % 251;
	for (int decrypt = 0; decrypt < 2; decrypt++) {
		EXPECT(!hex2bin(iv, argv[2], LZ_IV_SIZE));
		EXPECT(!crypt_and_wait(cipher.tfm, text.table.sgl, len, iv,
				       decrypt));
		EXPECT(equals_hex(iv, argv[5]));
		sha256(text.arena, len, digest);
		EXPECT(decrypt || equals_hex(digest, argv[4]));
	}
	for (unsigned int i = 0; i < len; i++)
		wrong += text.arena[i] != i % 251;
	EXPECT(!wrong);
out:
	buffer_free(&text);
	cipher_close(&cipher);
}

static void try_request(struct cipher *cipher, unsigned int len, enum shape src,
			enum shape dst)
{
	struct message *m = message_create(cipher, len, src, dst);

	if (m) {
		message_submit(m, CRYPTO_TFM_REQ_MAY_SLEEP);
		message_finish(m);
	}
}

/* Every pair of shapes, at random lengths and around the boundaries. */
void test_shapes(char **argv)
{
	static const unsigned int edges[] = { 1, 511, 512, 513, 4096, 4097 };
	unsigned int longest = test_number(argv[1]);
	struct cipher cipher;

	if (!EXPECT(longest) || !cipher_open(&cipher, argv[0]))
		return;

	for (enum shape src = 0; src < SHAPE_COUNT; src++) {
		for (enum shape dst = 0; dst <= IN_PLACE; dst++) {
			unsigned int len = 1 + test_random_below(longest);

			if (test_random_below(2))
				len = edges[(src + dst) % ARRAY_SIZE(edges)];
			if (src == SHAPE_CRUMBS || dst == SHAPE_CRUMBS)
				len %= 1200;
			try_request(&cipher, clamp(len, 1U, longest), src, dst);
		}
	}
	cipher_close(&cipher);
}

/* One request in separate pages, with no judge to disturb the counters. */
void test_pages(char **argv)
{
	enum shape shape = test_number(argv[2]) ? SHAPE_SHIFTED_PAGES :
						  SHAPE_PAGES;
	unsigned int len = test_number(argv[1]);
	struct buffer text = {};
	u8 iv[LZ_IV_SIZE] = {};
	struct cipher cipher;

	if (!EXPECT(len) || !cipher_open(&cipher, argv[0]))
		return;
	if (buffer_alloc(&text, len, shape))
		EXPECT(!crypt_and_wait(cipher.tfm, text.table.sgl, len, iv,
				       false));
	buffer_free(&text);
	cipher_close(&cipher);
}

/* Each of the two scatterlists in turn is a byte too short. */
static void refuses_short_list(struct crypto_skcipher *tfm, u8 *text, u8 *iv)
{
	struct skcipher_request *req = skcipher_request_alloc(tfm, GFP_KERNEL);
	struct scatterlist whole, cut;

	if (!EXPECT(req))
		return;
	sg_init_one(&whole, text, 8);
	sg_init_one(&cut, text, 7);
	skcipher_request_set_callback(req, 0, NULL, NULL);
	skcipher_request_set_crypt(req, &whole, &cut, 8, iv);
	EXPECT(crypto_skcipher_encrypt(req) == -EINVAL);
	skcipher_request_set_crypt(req, &cut, &whole, 8, iv);
	EXPECT(crypto_skcipher_encrypt(req) == -EINVAL);
	skcipher_request_free(req);
}

void test_refusals(char **argv)
{
	struct crypto_skcipher *tfm = crypto_alloc_skcipher(argv[0], 0, 0);
	u8 key[LZ_MAX_KEY_SIZE + 1] = {}, iv[LZ_IV_SIZE] = {};
	struct buffer text = {};

	if (!EXPECT(!IS_ERR(tfm)))
		return;
	if (!buffer_alloc(&text, 8, SHAPE_WHOLE))
		goto out;

	/* dm-crypt would refuse it. */
	EXPECT(!(crypto_skcipher_alg(tfm)->base.cra_flags &
		 CRYPTO_ALG_ALLOCATES_MEMORY));

	EXPECT(crypto_skcipher_setkey(tfm, key, 0) == -EINVAL);
	EXPECT(crypto_skcipher_setkey(tfm, key, sizeof(key)) == -EINVAL);
	EXPECT(crypt_and_wait(tfm, text.table.sgl, 8, iv, false) == -ENOKEY);
	EXPECT(!crypto_skcipher_setkey(tfm, key, LZ_MIN_KEY_SIZE));
	EXPECT(!crypto_skcipher_setkey(tfm, key, LZ_MAX_KEY_SIZE));

	/* Neither a short scatterlist nor an empty request changes anything. */
	refuses_short_list(tfm, text.arena, iv);
	EXPECT(crypt_and_wait(tfm, text.table.sgl, 9, iv, false) == -EINVAL);
	EXPECT(!crypt_and_wait(tfm, NULL, 0, iv, false));
	EXPECT(!memchr_inv(iv, 0, sizeof(iv)));
	EXPECT(!buffer_touched(&text, 0, text.arena_size));
out:
	buffer_free(&text);
	crypto_free_skcipher(tfm);
}

/* With AIO, a socket sends its next IV into the buffer of a request in flight. */
void test_early_iv(char **argv)
{
	struct cipher cipher;
	struct message *m;

	if (!cipher_open(&cipher, argv[0]))
		return;
	m = message_create(&cipher, 20000, SHAPE_WHOLE, IN_PLACE);
	if (m) {
		/* No worker gets this CPU until the next IV is in. */
		local_bh_disable();
		message_submit(m, CRYPTO_TFM_REQ_MAY_BACKLOG);
		EXPECT(!memcmp(m->iv, m->expected_iv, LZ_IV_SIZE));
		test_random_fill(m->iv, LZ_IV_SIZE);
		memcpy(m->expected_iv, m->iv, LZ_IV_SIZE);
		local_bh_enable();
		message_finish(m);
	}
	cipher_close(&cipher);
}

static int crypt_on_stack(struct crypto_sync_skcipher *tfm, struct message *m)
{
	SYNC_SKCIPHER_REQUEST_ON_STACK(req, tfm);

	skcipher_request_set_sync_tfm(req, tfm);
	skcipher_request_set_callback(req, 0, NULL, NULL);
	skcipher_request_set_crypt(req, m->req->src, m->req->dst,
				   m->req->cryptlen, m->iv);
	return m->decrypt ? crypto_skcipher_decrypt(req) :
			    crypto_skcipher_encrypt(req);
}

void test_on_stack(char **argv)
{
	struct crypto_sync_skcipher *tfm;
	struct cipher cipher;
	struct message *m;

	tfm = crypto_alloc_sync_skcipher(argv[0], 0, 0);
	if (!EXPECT(!IS_ERR(tfm)))
		return;
	EXPECT(!strcmp(crypto_skcipher_driver_name(&tfm->base), argv[1]));

	if (cipher_open(&cipher, argv[0])) {
		EXPECT(!crypto_sync_skcipher_setkey(tfm, "key", 3));
		EXPECT(!crypto_skcipher_setkey(cipher.judge, "key", 3));
		m = message_create(&cipher, 20000, SHAPE_RAGGED, IN_PLACE);
		if (m) {
			m->status = crypt_on_stack(tfm, m);
			message_finish(m);
		}
		cipher_close(&cipher);
	}
	crypto_free_sync_skcipher(tfm);
}
