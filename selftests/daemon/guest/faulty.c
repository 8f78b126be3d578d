// SPDX-License-Identifier: GPL-2.0-only
/*
 * Linked into lorenzd with --wrap, for what no real engine does on request:
 *
 *	FAULT=text	a wrong bit at 3000 steps, which opening does not try
 *	FAULT=state	likewise in the state that is returned
 *	FAULT=jobs	every job fails, though every check passes
 *	FAULT=worse	the first job fails, and from then on the text is wrong
 *	FAULT=hang	the first job never ends
 *	FAULT=fast	all other engines seem to take an hour
 *	FAULT=slow	the daemon's own does
 *	NO_AF_ALG=1	the kernel refuses AF_ALG sockets
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <time.h>

#include "engine.h"

#define LINKED(role, name) \
	typeof(name) role##_##name __asm__("__" #role "_" #name)

LINKED(real, lz_engine_run_lanes);
LINKED(wrap, lz_engine_run_lanes);
LINKED(real, lorenz_run_lanes);
LINKED(wrap, lorenz_run_lanes);
LINKED(real, clock_gettime);
LINKED(wrap, clock_gettime);
LINKED(real, socket);
LINKED(wrap, socket);

static time_t skew;
static bool worsened;

static bool fault_is(const char *name)
{
	const char *fault = getenv("FAULT");

	return fault && !strcmp(fault, name);
}

int wrap_lz_engine_run_lanes(struct lorenz_engine *engine,
			     struct lz_lane *lanes, size_t count, u32 steps)
{
	static const struct lorenz_engine *own;
	int err = real_lz_engine_run_lanes(engine, lanes, count, steps);

	if (!own)
		own = engine;
	if (fault_is(engine == own ? "slow" : "fast"))
		skew += 3600;
	if (worsened || (steps == LZ_FULL_STEPS && fault_is("text")))
		lanes[count - 1].dst[-1] ^= 1;
	if (steps == LZ_FULL_STEPS && fault_is("state"))
		lanes[count - 1].state.word[0] ^= 1ULL << 40;
	return err;
}

int wrap_lorenz_run_lanes(struct lorenz_engine *engine,
			  struct lorenz_lane *lanes, size_t count,
			  uint32_t steps)
{
	worsened = fault_is("worse");
	if (worsened || fault_is("jobs"))
		return lz_fail(-EIO, "injected");
	if (fault_is("hang")) {
		fputs("hanging\n", stderr);
		for (;;)
			pause();
	}
	return real_lorenz_run_lanes(engine, lanes, count, steps);
}

int wrap_clock_gettime(clockid_t clock, struct timespec *time)
{
	int result = real_clock_gettime(clock, time);

	time->tv_sec += skew;
	return result;
}

int wrap_socket(int domain, int type, int protocol)
{
	if (domain != AF_ALG || !getenv("NO_AF_ALG"))
		return real_socket(domain, type, protocol);
	errno = EAFNOSUPPORT;
	return -1;
}
