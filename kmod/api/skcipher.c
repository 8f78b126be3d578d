// SPDX-License-Identifier: GPL-2.0-only
/* The drivers, as the crypto API sees them. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>

#include "api.h"
#include "cipher/kat.h"

#define PRIORITY_STEP 100
#define BATCH_PRIORITY ((LORENZ_MAX_BACKENDS + 1) * PRIORITY_STEP)
#define WAIT_PRIORITY (BATCH_PRIORITY - 75)

/*
 * Any user can have cryptd wrap NAME-wait, under the same name and with 50 more
 * priority. NAME-batch must still win.
 */
static_assert(WAIT_PRIORITY + 50 < BATCH_PRIORITY);

/* The variants are those that have known answers. */
struct driver {
	const struct lz_kat *variant;
	const struct lz_backend *backend; /* NULL for -wait and -batch */
	bool batch;
	struct skcipher_alg alg;
};

static struct driver drivers[LZ_KAT_COUNT * (LORENZ_MAX_BACKENDS + 2)];
static unsigned int driver_count;

static const struct driver *driver_of(struct crypto_skcipher *tfm)
{
	return container_of(crypto_skcipher_alg(tfm), struct driver, alg);
}

/* Every driver's context begins with a struct lorenz_client. */
static int lorenz_init_tfm(struct crypto_skcipher *tfm)
{
	lorenz_client_init(crypto_skcipher_ctx(tfm));
	return driver_of(tfm)->batch ? lorenz_async_init_tfm(tfm) : 0;
}

/* The crypto API wipes the key when it frees the transform. */
static int lorenz_setkey(struct crypto_skcipher *tfm, const u8 *key,
			 unsigned int size)
{
	const struct lz_kat *variant = driver_of(tfm)->variant;
	struct lorenz_client *client = crypto_skcipher_ctx(tfm);
	bool valid = lz_key_init(&client->key, variant->mode, variant->steps,
				 key, size);

	lorenz_wipe_stack();
	return valid ? 0 : -EINVAL;
}

static int lorenz_crypt(struct skcipher_request *req, bool decrypt)
{
	const struct driver *driver = driver_of(crypto_skcipher_reqtfm(req));

	if (driver->batch)
		return lorenz_async_crypt(req, decrypt);
	return lorenz_sync_crypt(driver->backend, req, decrypt);
}

static int lorenz_encrypt(struct skcipher_request *req)
{
	return lorenz_crypt(req, false);
}

static int lorenz_decrypt(struct skcipher_request *req)
{
	return lorenz_crypt(req, true);
}

static const struct skcipher_alg alg_template __initconst = {
	.base.cra_blocksize = 1,
	.base.cra_ctxsize = sizeof(struct lorenz_client),
	.base.cra_module = THIS_MODULE,
	.min_keysize = LZ_MIN_KEY_SIZE,
	.max_keysize = LZ_MAX_KEY_SIZE,
	.ivsize = LZ_IV_SIZE,
	.init = lorenz_init_tfm,
	.setkey = lorenz_setkey,
	.encrypt = lorenz_encrypt,
	.decrypt = lorenz_decrypt,
};

static void __init register_driver(const struct lz_kat *variant,
				   const struct lz_backend *backend,
				   const char *suffix, int priority, bool batch)
{
	struct driver *driver = &drivers[driver_count];
	struct skcipher_alg *alg = &driver->alg;
	int err;

	driver->variant = variant;
	driver->backend = backend;
	driver->batch = batch;
	*alg = alg_template;
	strscpy(alg->base.cra_name, variant->name, CRYPTO_MAX_ALG_NAME);
	snprintf(alg->base.cra_driver_name, CRYPTO_MAX_ALG_NAME, "%s-%s",
		 variant->name, suffix);
	alg->base.cra_priority = priority;
	alg->chunksize = variant->mode == LZ_SEGMENTED ? LZ_SEGMENT_SIZE : 1;
	if (batch) {
		alg->base.cra_flags = CRYPTO_ALG_ASYNC;
		alg->base.cra_ctxsize = sizeof(struct lorenz_async_ctx);
		alg->exit = lorenz_async_exit_tfm;
	}

	/*
	 * A failure undoes nothing: the drivers before this one may already be
	 * in use, if only by the crypto manager's own test.
	 */
	err = crypto_register_skcipher(alg);
	if (err)
		pr_warn("cannot register %s: %pe\n", alg->base.cra_driver_name,
			ERR_PTR(err));
	else
		driver_count++;
}

int __init lorenz_skciphers_init(const struct lz_backend *const *backends,
				 unsigned int count)
{
	int err = lorenz_async_init();

	if (err)
		return err;

	/* The best come first, so that no early caller gets a slow one. */
	for (int v = 0; v < LZ_KAT_COUNT; v++) {
		register_driver(&lz_kats[v], NULL, "batch", BATCH_PRIORITY,
				true);
		register_driver(&lz_kats[v], NULL, "wait", WAIT_PRIORITY,
				false);
		for (unsigned int rank = count; rank; rank--)
			register_driver(&lz_kats[v], backends[rank - 1],
					backends[rank - 1]->name,
					rank * PRIORITY_STEP, false);
	}
	if (driver_count)
		return 0;
	lorenz_async_exit();
	return -ENODEV;
}

void lorenz_skciphers_exit(void)
{
	while (driver_count)
		crypto_unregister_skcipher(&drivers[--driver_count].alg);
	lorenz_async_exit();
}

MODULE_ALIAS_CRYPTO("lorenz");
MODULE_ALIAS_CRYPTO("lorenz-batch");
MODULE_ALIAS_CRYPTO("lorenz-wait");
MODULE_ALIAS_CRYPTO("lorenz-generic");
MODULE_ALIAS_CRYPTO("plorenz");
MODULE_ALIAS_CRYPTO("plorenz-batch");
MODULE_ALIAS_CRYPTO("plorenz-wait");
MODULE_ALIAS_CRYPTO("plorenz-generic");
MODULE_ALIAS_CRYPTO("lorenz16");
MODULE_ALIAS_CRYPTO("lorenz16-batch");
MODULE_ALIAS_CRYPTO("lorenz16-wait");
MODULE_ALIAS_CRYPTO("lorenz16-generic");
MODULE_ALIAS_CRYPTO("plorenz16");
MODULE_ALIAS_CRYPTO("plorenz16-batch");
MODULE_ALIAS_CRYPTO("plorenz16-wait");
MODULE_ALIAS_CRYPTO("plorenz16-generic");
#ifdef CONFIG_X86_64
MODULE_ALIAS_CRYPTO("lorenz-sse2");
MODULE_ALIAS_CRYPTO("lorenz-avx2");
MODULE_ALIAS_CRYPTO("lorenz-avx512");
MODULE_ALIAS_CRYPTO("plorenz-sse2");
MODULE_ALIAS_CRYPTO("plorenz-avx2");
MODULE_ALIAS_CRYPTO("plorenz-avx512");
MODULE_ALIAS_CRYPTO("lorenz16-sse2");
MODULE_ALIAS_CRYPTO("lorenz16-avx2");
MODULE_ALIAS_CRYPTO("lorenz16-avx512");
MODULE_ALIAS_CRYPTO("plorenz16-sse2");
MODULE_ALIAS_CRYPTO("plorenz16-avx2");
MODULE_ALIAS_CRYPTO("plorenz16-avx512");
#endif
#ifdef CONFIG_ARM64
MODULE_ALIAS_CRYPTO("lorenz-scalar");
MODULE_ALIAS_CRYPTO("lorenz-neon");
MODULE_ALIAS_CRYPTO("plorenz-scalar");
MODULE_ALIAS_CRYPTO("plorenz-neon");
MODULE_ALIAS_CRYPTO("lorenz16-scalar");
MODULE_ALIAS_CRYPTO("lorenz16-neon");
MODULE_ALIAS_CRYPTO("plorenz16-scalar");
MODULE_ALIAS_CRYPTO("plorenz16-neon");
#endif
