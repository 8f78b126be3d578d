// SPDX-License-Identifier: GPL-2.0-only
/*
 * Runs spans on the CPU, a group of lanes at a time.
 *
 * A group outlasts many sections, and may move between CPUs, so only its states
 * and progress are kept, on the stack. Each section builds the lanes afresh.
 *
 * What touches secrets is not inlined, so that lorenz_wipe_stack() reaches it.
 */
#include <linux/freezer.h>
#include <linux/sched/signal.h>

#include "cpu.h"

/* A request may run on this long in a suspend. The freezer allows 20 s. */
#define FREEZER_GRACE (3 * HZ)

/**
 * struct group - the first lanes of some spans, in order
 * @spans: begins with the span of the first lane
 * @count: the number of lanes
 * @left: the bytes that each has yet to do
 * @state: the state of each
 */
struct group {
	struct lorenz_span *spans;
	unsigned int count;
	u16 left[LZ_MAX_LANES];
	struct lz_state state[LZ_MAX_LANES];
};

/* Returns how many of the group's lanes, from lane @first on, belong to @span. */
static unsigned int share(const struct group *group, unsigned int first,
			  const struct lorenz_span *span)
{
	return min(lorenz_span_lanes(span), group->count - first);
}

static noinline void group_begin(struct group *group,
				 const struct lorenz_span *end,
				 unsigned int width)
{
	const struct lorenz_span *span = group->spans;
	unsigned int n = 0;

	for (; span < end && n < width; span++) {
		unsigned int lanes = min(lorenz_span_lanes(span), width - n);

		for (unsigned int i = 0; i < lanes; i++, n++) {
			lorenz_span_state(span, i, &group->state[n]);
			group->left[n] = lorenz_lane_len(span, i);
		}
	}
	group->count = n;
}

/*
 * Points @lanes at what each has left. Where one meets a break in its
 * scatterlist they all stop, so that they go on together and the vectors stay
 * full.
 */
static void group_load(const struct group *group, struct lz_lane *lanes)
{
	const struct lorenz_span *span = group->spans;
	unsigned int stop = UINT_MAX, n = 0;

	for (; n < group->count; span++) {
		struct lorenz_cursor src = span->src, dst = span->dst;
		unsigned int count = share(group, n, span);

		for (unsigned int i = 0; i < count; i++, n++) {
			unsigned int left = group->left[n], len = left;
			unsigned int done = lorenz_lane_len(span, i) - left;
			struct lz_lane *lane = &lanes[n];

			src.offset += done;
			dst.offset += done;
			if (left) {
				lane->src = lorenz_cursor_map(&src, &len);
				lane->dst = lorenz_cursor_map(&dst, &len);
			}
			src.offset += left;
			dst.offset += left;
			if (len < left)
				stop = min(stop, len);

			lane->state = group->state[n];
			memcpy(lane->kick, span->key->kick, sizeof(lane->kick));
			lane->decrypt = span->decrypt;
			lane->len = len;
		}
	}
	for (n = 0; n < group->count; n++)
		lanes[n].len = min_t(size_t, lanes[n].len, stop);
}

/* Runs one section, and returns whether the group is finished. */
static noinline bool group_advance(struct group *group,
				   const struct lz_backend *backend)
{
	struct lorenz_section *section = lorenz_section_begin();
	struct lz_lane *lanes = section->lanes;
	bool finished = true;

	group_load(group, lanes);
	for (unsigned int n = 0; n < group->count; n++)
		group->left[n] -= lanes[n].len;

	lorenz_section_advance(section, backend, lanes, group->count,
			       group->spans->key->steps);

	for (unsigned int n = 0; n < group->count; n++) {
		group->state[n] = lanes[n].state;
		group->left[n] += lanes[n].len;
		finished &= !group->left[n];
	}
	lorenz_section_end(section, group->count);
	return finished;
}

/* Takes the finished lanes off their spans. */
static noinline void group_end(struct group *group)
{
	struct lorenz_span *span = group->spans;

	for (unsigned int n = 0; n < group->count; span++) {
		unsigned int count = share(group, n, span), len = 0;

		if (count && lorenz_span_sequential(span))
			lorenz_span_set_state(span, &group->state[n]);
		for (unsigned int i = 0; i < count; i++, n++)
			len += lorenz_lane_len(span, i);
		lorenz_span_skip(span, len);
	}
	memzero_explicit(group->state, group->count * sizeof(group->state[0]));
}

/*
 * A request that failed would lose its text, so the task freezes where it is. It
 * holds AF_ALG's lock there, which is why try_to_freeze() would object: another
 * thread that waits for that socket cannot be frozen. Requests therefore get some
 * time to end by themselves first. One system call can make many, so that time
 * runs from when any task first saw the freezer, after a second in which none did.
 */
static void freeze_after_grace(void)
{
	static unsigned long first_seen, last_seen;

	if (time_after(jiffies, READ_ONCE(last_seen) + HZ))
		WRITE_ONCE(first_seen, jiffies);
	WRITE_ONCE(last_seen, jiffies);
	if (time_after(jiffies, READ_ONCE(first_seen) + FREEZER_GRACE)) {
		__refrigerator(false);
		WRITE_ONCE(last_seen, 0);
	}
}

int lorenz_heed_signals(void)
{
	struct sighand_struct *sighand = unrcu_pointer(current->sighand);

	if (freezing(current))
		freeze_after_grace();

	/* While the freezer's mock signal stays pending, only SIGKILL kills. */
	if (task_sigpending(current)) {
		spin_lock_irq(&sighand->siglock);
		recalc_sigpending();
		spin_unlock_irq(&sighand->siglock);
	}
	return fatal_signal_pending(current) ? -EINTR : 0;
}

int lorenz_run(const struct lz_backend *backend, struct lorenz_span *spans,
	       unsigned int count, enum lorenz_pause pause)
{
	const struct lorenz_span *end = spans + count;
	struct group group;
	int err = 0;

	might_sleep_if(pause != LORENZ_ATOMIC);

	for (group.spans = spans; group.spans < end && !err;) {
		bool finished;

		if (!group.spans->len) {
			group.spans++;
			continue;
		}
		group_begin(&group, end, backend->width);
		do {
			finished = group_advance(&group, backend);
			if (pause != LORENZ_ATOMIC)
				cond_resched();
			if (pause == LORENZ_KILLABLE)
				err = lorenz_heed_signals();
		} while (!finished && !err);
		group_end(&group);
	}
	lorenz_wipe_stack();
	return err;
}

int lorenz_run_request(const struct lz_backend *backend,
		       const struct lz_key *key, struct skcipher_request *req,
		       bool decrypt, enum lorenz_pause pause)
{
	struct lorenz_span span;
	int err;

	if (!req->cryptlen)
		return 0;
	err = lorenz_span_open(&span, key, req, decrypt);
	if (err)
		return err;

	err = lorenz_run(backend, &span, 1, pause);
	lorenz_span_close(&span, req);
	if (key->mode == LZ_SEQUENTIAL)
		lorenz_wipe_stack();
	return err;
}
