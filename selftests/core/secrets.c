// SPDX-License-Identifier: GPL-2.0-only
/*
 * Run under Valgrind. With states, kicks and text marked undefined, Memcheck
 * reports every branch and address that depends on them.
 */
#include <valgrind/memcheck.h>

#include "backends.h"
#include "cipher/kat.h"
#include "ktap.h"

static unsigned int leaks(const struct lz_backend *backend, size_t count)
{
	unsigned int before = VALGRIND_COUNT_ERRORS;
	u8 text[LZ_MAX_LANES * LZ_KAT_SIZE];
	struct lz_lane lanes[LZ_MAX_LANES];
	struct lz_scratch scratch;

	lz_kat_prepare(&lz_kats[0], lanes, count, text);
	VALGRIND_MAKE_MEM_UNDEFINED(text, sizeof(text));
	for (size_t i = 0; i < count; i++) {
		VALGRIND_MAKE_MEM_UNDEFINED(&lanes[i].state,
					    sizeof(lanes[i].state));
		VALGRIND_MAKE_MEM_UNDEFINED(lanes[i].kick,
					    sizeof(lanes[i].kick));
		lanes[i].src = lanes[i].dst;
		lanes[i].len -= i % 3;
	}
	lz_advance(backend, &scratch, lanes, count, 16, LZ_UNBOUNDED);
	return VALGRIND_COUNT_ERRORS - before;
}

static void test(const struct lz_backend *backend)
{
	/*
	 * The integer back end does branch, which shows that this test can
	 * fail.
	 */
	if (backend == &lz_backend_generic)
		ktap_test(leaks(backend, 1), "generic: its branches are seen");
	else
		ktap_test(!leaks(backend, backend->width) &&
				  !leaks(backend, backend->min_lanes),
			  "%s: no branch or address depends on a secret",
			  backend->name);
}

int main(void)
{
	test_backends(test);
	return ktap_finish();
}
