/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Requests to the module over AF_ALG, on sockets that close on exec. libkcapi
 * can neither promise that nor enlarge a socket's buffers.
 */
#ifndef LORENZ_AFALG_H
#define LORENZ_AFALG_H

#include "engine.h"

/* It fills the widest vectors, and is soon over: a request cannot be stopped. */
#define LZ_AFALG_REQUEST_SIZE 65536

/* The most that Linux 6.1's default wmem_max and optmem_max are sure to allow. */
#define LZ_AFALG_LARGEST_REQUEST (384 * KIB)

struct lz_afalg {
	int keyed; /* holds the key, and gives sockets for requests */
	int fd; /* one of those */
	size_t room; /* what each takes before any of it is read back */
	size_t iv_size; /* ours; change it for another cipher */
};

#define LZ_AFALG_CLOSED ((struct lz_afalg){ .keyed = -1, .fd = -1 })

/*
 * Whether AF_ALG gives @name, a variant's or a driver's. Like any bind it may
 * load the module. A failure has the cause and the cure in lorenz_error().
 */
int lz_afalg_probe(const char *name);

/* A failure leaves @alg closed, and closing it again is harmless. */
int lz_afalg_open(struct lz_afalg *alg, const char *name, const u8 *key,
		  size_t key_size);
void lz_afalg_close(struct lz_afalg *alg);

/* With a NULL @iv it goes on from the IV that the last request wrote back. */
int lz_afalg_crypt(const struct lz_afalg *alg, const u8 *iv, bool decrypt,
		   u8 *dst, const u8 *src, size_t len);

/*
 * The steps of one request, of at most @alg->room bytes: another socket for it,
 * the input, and the output. The kernel starts work only on the last. A failure
 * is a bare negative errno, for lz_afalg_failed() to put in lorenz_error().
 */
int lz_afalg_accept(const struct lz_afalg *alg);
int lz_afalg_send(const struct lz_afalg *alg, int fd, const u8 *iv,
		  bool decrypt, const u8 *src, size_t len);
int lz_afalg_receive(int fd, u8 *dst, size_t len);
int lz_afalg_failed(int err);

#endif
