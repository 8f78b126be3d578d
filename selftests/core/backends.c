// SPDX-License-Identifier: GPL-2.0-only
/* Lists the back ends that the core's tests run on. */
#include <stdlib.h>

#include "backends.h"
#include "engine.h"
#include "ktap.h"

#ifdef __x86_64__
/*
 * The AVX-512 back end's source, at its width, lowered to what any x86-64 has.
 * It tests that logic everywhere, but not the AVX-512 instructions.
 */
#define LZ_VECTOR_BYTES 64
#include "cipher/vector.h"

static const struct lz_backend simulated_avx512 = {
	.name = "simulated 512-bit",
	.width = VECTOR_LANES,
	.min_lanes = 9,
	.narrower = &lz_backend_sse2,
	.step_ns = 6,
	.advance = vector_advance,
};
#endif

void test_backends(void (*test)(const struct lz_backend *backend))
{
	for (unsigned int i = 0; lz_usable_backend(i); i++)
		test(lz_usable_backend(i));
#ifdef __x86_64__
	test(&simulated_avx512);
	if (lz_usable_backend(0) == &lz_backend_sse2)
		ktap_skip("avx2", "this CPU lacks it");
	if (lz_usable_backend(0) != &lz_backend_avx512)
		ktap_skip("avx512", "this CPU lacks it");
#endif
}

void *must_alloc(size_t size)
{
	void *memory = malloc(size ? size : 1);

	if (!memory)
		abort();
	return memory;
}
