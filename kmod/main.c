// SPDX-License-Identifier: GPL-2.0-only
/* The Lorenz-attractor cipher of Marco, Martinez and Bruno, as a module. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <crypto/algapi.h>
#include <linux/fips.h>
#include <linux/module.h>

#include "api/api.h"
#include "helper/helper.h"
#include "sysfs.h"

static int __init lorenz_init(void)
{
	const struct lz_backend *backends[LORENZ_MAX_BACKENDS];
	int count, err;

	/* The crypto manager lets through any algorithm that it does not know. */
	if (fips_enabled) {
		pr_err("not an approved algorithm, and the kernel is in FIPS mode\n");
		return -EPERM;
	}

	err = lorenz_sections_init();
	if (err)
		return err;
	count = lorenz_find_backends(backends);
	err = count < 0 ? count : lorenz_counters_init();
	if (err)
		goto sections;
	err = lorenz_pool_init(backends[count - 1], lorenz_helper_offload);
	if (err)
		goto counters;
	err = lorenz_helper_init();
	if (err)
		goto pool;
	err = lorenz_netlink_init();
	if (err)
		goto helper;
	err = lorenz_skciphers_init(backends, count);
	if (!err)
		return 0;

	lorenz_netlink_exit();
helper:
	lorenz_helper_exit();
pool:
	lorenz_pool_exit();
counters:
	lorenz_counters_exit();
sections:
	lorenz_sections_exit();
	return err;
}

/* Transforms pin the module, so no request is left by now. */
static void __exit lorenz_exit(void)
{
	lorenz_skciphers_exit();
	lorenz_netlink_exit();
	lorenz_helper_exit();
	lorenz_pool_exit();
	lorenz_counters_exit();
	lorenz_sections_exit();
}

module_init(lorenz_init);
module_exit(lorenz_exit);

MODULE_DESCRIPTION("Lorenz-attractor research cipher");
MODULE_LICENSE("GPL");
MODULE_VERSION(LORENZ_VERSION);
