// SPDX-License-Identifier: GPL-2.0-only
/* The caller's floating-point state and the driver's never meet. */
#include <fenv.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <unistd.h>

#include "raw.h"

struct bystander {
	atomic_bool started;
	atomic_bool stop;
	bool disturbed;
};

/* This sum stays in registers throughout, and depends on the rounding mode. */
static double harmonic_sum(void)
{
	static volatile double one = 1;
	double sum = 0, numerator = one;

	for (int i = 1; i <= 5000; i++)
		sum += numerator / i;
	return sum;
}

/* Any inexact operation under this environment would trap. */
static bool under_rounding(struct message *message, int mode)
{
	int fd = raw_open(message);
	double before;
	bool ok;

	fesetround(mode);
	before = harmonic_sum();
	feclearexcept(FE_ALL_EXCEPT);
	feenableexcept(FE_ALL_EXCEPT);
	ok = fd >= 0 && raw_request(fd, message) &&
	     !fetestexcept(FE_ALL_EXCEPT) && fegetround() == mode;
	fedisableexcept(FE_ALL_EXCEPT);
	ok = ok && harmonic_sum() == before;

	fesetenv(FE_DFL_ENV);
	close(fd);
	return ok && harmonic_sum() != before;
}

static bool upward(struct message *message)
{
	return under_rounding(message, FE_UPWARD);
}

static bool downward(struct message *message)
{
	return under_rounding(message, FE_DOWNWARD);
}

static bool toward_zero(struct message *message)
{
	return under_rounding(message, FE_TOWARDZERO);
}

static void *keep_summing(void *arg)
{
	struct bystander *bystander = arg;
	double first;

	fesetround(FE_UPWARD);
	first = harmonic_sum();
	bystander->started = true;
	while (!bystander->stop)
		bystander->disturbed |= harmonic_sum() != first;
	return NULL;
}

static bool beside_a_bystander(struct message *message)
{
	struct bystander bystander = { 0 };
	pthread_t thread;
	bool ok;

	if (pthread_create(&thread, NULL, keep_summing, &bystander))
		return false;
	while (!bystander.started)
		sched_yield();
	ok = downward(message);
	bystander.stop = true;
	pthread_join(thread, NULL);
	return ok && !bystander.disturbed;
}

int main(int argc, char **argv)
{
	static const struct message_test tests[] = {
		{ "rounding upward", upward },
		{ "rounding toward zero", toward_zero },
		{ "downward, with upward sums on this CPU",
		  beside_a_bystander },
		{ NULL, NULL }
	};
	cpu_set_t cpus;

	CPU_ZERO(&cpus);
	CPU_SET(sched_getcpu(), &cpus);
	if (sched_setaffinity(0, sizeof(cpus), &cpus))
		return 1;
	return run_message_tests(argc, argv, tests);
}
