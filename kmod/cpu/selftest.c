// SPDX-License-Identifier: GPL-2.0-only
/* Known answers, which a back end gives before its drivers are registered. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/sched.h>
#include <linux/slab.h>

#include "cipher/kat.h"
#include "cpu.h"

struct workspace {
	struct lz_lane lanes[LZ_MAX_LANES];
	u8 text[LZ_MAX_LANES * LZ_KAT_SIZE];
	u8 iv[LZ_IV_SIZE];
	struct lz_key key;
	struct scatterlist sg;
	struct skcipher_request req;
};

static bool __init lanes_pass(struct workspace *w, const struct lz_kat *kat,
			      const struct lz_backend *backend,
			      unsigned int count)
{
	bool finished;

	lz_kat_prepare(kat, w->lanes, count, w->text);
	do {
		struct lorenz_section *section = lorenz_section_begin();

		finished = lorenz_section_advance(section, backend, w->lanes,
						  count, kat->steps);
		lorenz_section_end(section, 0);
		cond_resched();
	} while (!finished);
	return lz_kat_passed(kat, w->lanes, count, w->text);
}

/* Runs one lane by the route that a driver's requests take. */
static bool __init request_passes(struct workspace *w, const struct lz_kat *kat,
				  const struct lz_backend *backend)
{
	lz_key_init(&w->key, kat->mode, kat->steps, LZ_KAT_KEY,
		    strlen(LZ_KAT_KEY));
	memcpy(w->text, lz_kat_plaintext, LZ_KAT_SIZE);
	memset(w->iv, 0, LZ_IV_SIZE);
	sg_init_one(&w->sg, w->text, LZ_KAT_SIZE);
	skcipher_request_set_crypt(&w->req, &w->sg, &w->sg, LZ_KAT_SIZE, w->iv);

	return !lorenz_run_request(backend, &w->key, &w->req, false,
				   LORENZ_YIELDING) &&
	       !memcmp(w->text, kat->ciphertext, LZ_KAT_SIZE) &&
	       !memcmp(w->iv, kat->iv_after, LZ_IV_SIZE);
}

static bool __init variant_passes(struct workspace *w, const struct lz_kat *kat,
				  const struct lz_backend *backend)
{
	/* A back end may run other code for each of these numbers of lanes. */
	const unsigned int counts[] = { 2, backend->min_lanes, backend->width };
	unsigned int tried = 1;

	for (int i = 0; i < ARRAY_SIZE(counts); i++) {
		if (counts[i] <= tried)
			continue;
		tried = counts[i];
		if (!lanes_pass(w, kat, backend, tried))
			return false;
	}
	return request_passes(w, kat, backend);
}

static bool __init backend_passes(struct workspace *w,
				  const struct lz_backend *backend)
{
	for (int i = 0; i < LZ_KAT_COUNT; i++) {
		if (!variant_passes(w, &lz_kats[i], backend)) {
			pr_err("%s-%s gave a wrong answer: no %s driver is registered\n",
			       lz_kats[i].name, backend->name, backend->name);
			return false;
		}
	}
	return true;
}

int __init lorenz_find_backends(const struct lz_backend *list[])
{
	struct workspace *w = kzalloc(sizeof(*w), GFP_KERNEL);
	unsigned int count = 1 + lorenz_fpu_backends(list + 1);
	int good = 0;

	if (!w)
		return -ENOMEM;
	list[0] = &lz_backend_generic;
	for (unsigned int i = 0; i < count; i++) {
		if (backend_passes(w, list[i]))
			list[good++] = list[i];
		/* All the others fall back on the integer one, so it must pass. */
		if (!good)
			break;
	}
	kfree(w);
	return good ?: -EBADMSG;
}
