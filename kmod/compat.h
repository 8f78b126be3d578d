/* SPDX-License-Identifier: GPL-2.0-only */
/* What the module needs of a kernel, and every check of its version. */
#ifndef LORENZ_COMPAT_H
#define LORENZ_COMPAT_H

#include <linux/version.h>

#define LINUX_AT_LEAST(major, minor)                                          \
	(1000 * (LINUX_VERSION_MAJOR - (major)) + LINUX_VERSION_PATCHLEVEL >= \
	 (minor))

#if !LINUX_AT_LEAST(6, 1)
#error "lorenz needs Linux 6.1 or later"
#endif

/*
 * The core needs 128-bit products, and spans need every page to have an
 * address.
 */
#if !defined(CONFIG_64BIT) || defined(CONFIG_HIGHMEM)
#error "lorenz needs a 64-bit kernel"
#endif

#if LINUX_AT_LEAST(6, 12)
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

/* The tests need this for hex2bin(). */
#if LINUX_AT_LEAST(6, 4)
#include <linux/hex.h>
#endif

/* Before Linux 6.3 a callback got the request, and not the data itself. */
#if LINUX_AT_LEAST(6, 3)
#define LORENZ_CALLBACK_ARG void
#define lorenz_callback_data(arg) (arg)
#else
#define LORENZ_CALLBACK_ARG struct crypto_async_request
#define lorenz_callback_data(arg) ((arg)->data)
#endif

/* On arm64, the caller now says where the kernel may park the registers. */
#if LINUX_AT_LEAST(6, 19)
#define lorenz_neon_begin kernel_neon_begin
#define lorenz_neon_end kernel_neon_end
#else
#define lorenz_neon_begin(...) kernel_neon_begin()
#define lorenz_neon_end(...) kernel_neon_end()
#endif

#endif
