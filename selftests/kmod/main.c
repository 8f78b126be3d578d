// SPDX-License-Identifier: GPL-2.0-only
/*
 * Tests of what only kernel code can ask of the drivers. Writing a test's name
 * and arguments to the "run" parameter runs it; the write fails if it does.
 */
#include "test.h"

#include <linux/module.h>
#include <linux/prandom.h>

static const struct test {
	const char *name;
	void (*run)(char **argv);
	int argc;
} tests[] = {
	{ "vector", test_vector, 6 }, /* DRIVER KEY IV LENGTH SHA256 IV_AFTER */
	{ "shapes", test_shapes, 2 }, /* DRIVER LONGEST */
	{ "pages", test_pages, 3 }, /* DRIVER LENGTH SHIFTED */
	{ "refusals", test_refusals, 1 }, /* DRIVER */
	{ "on-stack", test_on_stack, 2 }, /* NAME EXPECTED_DRIVER */
	{ "atomic", test_atomic, 3 }, /* DRIVER LENGTH REFUSED */
	{ "killed", test_killed, 3 }, /* DRIVER LENGTH FINISHES */
	{ "softirq", test_softirq, 1 }, /* DRIVER */
#ifdef CONFIG_X86_64
	{ "fpu-taken", test_fpu_taken, 2 }, /* DRIVER LENGTH */
#endif
	{ "interrupted", test_interrupted, 1 }, /* DRIVER */
	{ "residue", test_residue, 2 }, /* DRIVER LENGTH */
	{ "burst", test_burst, 3 }, /* DRIVER COUNT LENGTH */
	{ "spread", test_spread, 1 }, /* DRIVER */
	{ "backlog", test_backlog, 2 }, /* DRIVER QUEUE_DEPTH */
	{ "fairness", test_fairness, 3 }, /* CROWD_DRIVER COUNT LENGTH */
	{ "turns", test_turns,
	  7 }, /* DRIVER CROWD READER SECTOR USERS KEYS WIDTH */
	{ "early-iv", test_early_iv, 1 }, /* DRIVER */
	{ "sleepers", test_sleepers, 2 }, /* DRIVER COUNT */
	{ "flood", test_flood, 1 }, /* COUNT */
	{ "rate", test_rate, 5 }, /* DRIVER COUNT LENGTH DECRYPT PASSES */
};

static unsigned int seed = 1;
module_param(seed, uint, 0644);
MODULE_PARM_DESC(seed, "Of the random shapes, keys and texts");

/* Writes to parameters are serialized, so one test runs at a time. */
static struct rnd_state generator;
static atomic_t failures;

bool test_expect(bool passed, const char *text, const char *file, int line)
{
	if (!passed && atomic_inc_return(&failures) <= 10)
		pr_info("%s:%d: expected %s\n", kbasename(file), line, text);
	return passed;
}

u32 test_random_below(u32 limit)
{
	return prandom_u32_state(&generator) % limit;
}

void test_random_fill(u8 *bytes, size_t size)
{
	prandom_bytes_state(&generator, bytes, size);
}

unsigned int test_number(const char *text)
{
	unsigned int number = 0;

	EXPECT(!kstrtouint(text, 10, &number));
	return number;
}

static int run_set(const char *line, const struct kernel_param *param)
{
	int argc, err = -ENOENT;
	char **argv = argv_split(GFP_KERNEL, line, &argc);

	if (!argv)
		return -ENOMEM;

	for (int i = 0; i < ARRAY_SIZE(tests); i++) {
		if (argc != tests[i].argc + 1 || strcmp(*argv, tests[i].name))
			continue;
		prandom_seed_state(&generator, seed);
		atomic_set(&failures, 0);
		tests[i].run(argv + 1);
		/* Timers and atomic callbacks have returned. */
		synchronize_rcu_expedited();
		err = atomic_read(&failures) ? -EBADMSG : 0;
	}
	argv_free(argv);
	return err;
}

static const struct kernel_param_ops run_ops = { .set = run_set };
module_param_cb(run, &run_ops, NULL, 0200);
MODULE_PARM_DESC(run, "A test's name and arguments");

MODULE_DESCRIPTION("Tests of the lorenz drivers");
MODULE_LICENSE("GPL");
