/* SPDX-License-Identifier: GPL-2.0-only */
/* The ways to a cipher that the meter times. Failures go through lz_fail(). */
#ifndef BENCH_ROUTE_H
#define BENCH_ROUTE_H

#include "engine.h"

/* The size of the scratch device that "run" makes. No request is larger. */
#define SCRATCH_SIZE (32 << 20)

struct route {
	const char *name;
	size_t largest; /* request */
	int (*open)(const char *target, const char *cipher);
	/*
	 * Forward takes @plain, and back must then give it in @returned. A route
	 * that sees the ciphertext keeps it in @cipher.
	 */
	int (*transfer)(const u8 *plain, u8 *cipher, u8 *returned, size_t size,
			bool back);
	bool shows_ciphertext;
	void (*close)(void);
};

extern const struct route afalg_route, disk_route, library_route;

/* Returns a descriptor for direct I/O, but only of a device that "run" made. */
int open_scratch(const char *path);

/* A stream, or one whole message, under the key and IV that the routes use. */
int open_stream(struct lorenz_stream **stream, struct lorenz_engine *engine,
		const char *cipher, bool decrypt);
int crypt_message(struct lorenz_engine *engine, const char *cipher,
		  bool decrypt, u8 *dst, const u8 *src, size_t size);

#endif
