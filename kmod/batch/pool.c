// SPDX-License-Identifier: GPL-2.0-only
/*
 * The workers that empty the queues, up to one for each CPU. They never wait for
 * memory or for a callback, nor leave a CPU idle in hope of a fuller batch.
 */
#include <linux/delay.h>
#include <linux/sched/stat.h>
#include <linux/slab.h>
#include <linux/workqueue.h>

#include "batch.h"
#include "sysfs.h"

/* So many 16-step batches take about as long as one of 3000 steps. */
#define REDUCED_BATCHES_PER_FULL 128

/* A worker stands aside for about as long as dm-crypt takes to submit a batch. */
#define STAND_ASIDE_US 20

struct worker {
	struct work_struct work;
	bool busy;
	unsigned int turn;
	struct lorenz_batch batch;
};

static const struct lz_backend *pool_backend __ro_after_init;
static bool (*try_to_offload)(u32 steps) __ro_after_init;
static struct workqueue_struct *pool_workqueue;

/* Each CPU has a worker, which runs anywhere on that CPU's node. */
static struct worker *workers;

/* Guards what follows, and whether each worker is busy. */
static DEFINE_SPINLOCK(workers_lock);
static unsigned int busy_workers;

/* Workers wake one at a time, each the next, so that each finds a full batch. */
static bool worker_is_waking;

const struct lz_backend *lorenz_pool_backend(void)
{
	return pool_backend;
}

static bool lanes_ready(void)
{
	return lorenz_queue_has_work(LZ_FULL_STEPS) ||
	       lorenz_queue_has_work(LZ_REDUCED_STEPS);
}

/*
 * This CPU's worker comes first. The node is named because before Linux 6.6 an
 * unbound workqueue keeps its work on the node of whoever queued it.
 */
static void wake_idle_worker(void)
{
	unsigned int cpu;

	for_each_cpu_wrap(cpu, cpu_online_mask, raw_smp_processor_id()) {
		if (workers[cpu].busy)
			continue;
		workers[cpu].busy = true;
		busy_workers++;
		worker_is_waking = true;
		queue_work_node(cpu_to_node(cpu), pool_workqueue,
				&workers[cpu].work);
		return;
	}
}

void lorenz_pool_wake(void)
{
	if (!lanes_ready())
		return;

	spin_lock_bh(&workers_lock);
	if (!worker_is_waking && busy_workers < num_online_cpus())
		wake_idle_worker();
	spin_unlock_bh(&workers_lock);
}

/*
 * Whoever makes lanes ready takes the lock afterwards, so either this sees the
 * lanes or lorenz_pool_wake() sees an idle worker.
 */
static bool try_to_rest(struct worker *worker)
{
	bool rest;

	if (lanes_ready())
		return false;

	spin_lock_bh(&workers_lock);
	rest = !lanes_ready();
	if (rest) {
		worker->busy = false;
		busy_workers--;
	}
	spin_unlock_bh(&workers_lock);
	return rest;
}

/* When both step counts have work, they get equal time. */
static u32 choose_steps(struct worker *worker)
{
	if (!lorenz_queue_has_work(LZ_FULL_STEPS))
		return LZ_REDUCED_STEPS;
	if (lorenz_queue_has_work(LZ_REDUCED_STEPS) &&
	    ++worker->turn % REDUCED_BATCHES_PER_FULL)
		return LZ_REDUCED_STEPS;
	return LZ_FULL_STEPS;
}

static bool take_batch(struct worker *worker, u32 steps,
		       enum lorenz_class class)
{
	/* Lanes of one length end together, and newcomers soon get to join. */
	struct lorenz_quota quota = {
		.class = class,
		.lanes = pool_backend->width,
		.bytes = UINT_MAX,
		.slice = LZ_SEGMENT_SIZE,
	};

	/* A lone 16-step lane gets a longer slice, to fill its section. */
	if (steps == LZ_REDUCED_STEPS &&
	    lorenz_queue_lanes(steps, LORENZ_BOTH) == 1)
		quota.slice = LORENZ_NL_MAX_LANE_BYTES;
	return lorenz_queue_take(&worker->batch, steps, &quota);
}

static void run_batch(struct lorenz_batch *batch)
{
	/* Another worker can begin on what is left. */
	lorenz_pool_wake();

	lorenz_run(pool_backend, batch->spans, batch->count, LORENZ_YIELDING);
	lorenz_count_batch(LORENZ_C_KERNEL_BATCHES, batch->lanes, batch->bytes);
	lorenz_queue_finish(batch);
}

/*
 * A worker that is woken by a burst's first sector tends to preempt whoever is
 * submitting the rest, and would run that one lane in the time of ten. So while
 * lanes keep coming, it stands aside for anyone else who wants this CPU.
 */
static void let_batch_fill(void)
{
	for (unsigned long before = 0, lanes;; before = lanes) {
		lanes = lorenz_queue_lanes(LZ_FULL_STEPS, LORENZ_BOTH) +
			lorenz_queue_lanes(LZ_REDUCED_STEPS, LORENZ_BOTH);
		if (lanes <= before || lanes >= pool_backend->width ||
		    single_task_running())
			return;
		usleep_range(STAND_ASIDE_US, 2 * STAND_ASIDE_US);
	}
}

static void worker_main(struct work_struct *work)
{
	struct worker *worker = container_of(work, struct worker, work);

	let_batch_fill();
	spin_lock_bh(&workers_lock);
	worker_is_waking = false;
	spin_unlock_bh(&workers_lock);

	while (!try_to_rest(worker)) {
		u32 steps = choose_steps(worker);

		/* Returned lanes take turns with the rest, and stay here. */
		if (lorenz_queue_retake(&worker->batch, steps,
					pool_backend->width))
			run_batch(&worker->batch);
		/* After making a job, the worker serves those that no job takes. */
		if (take_batch(worker, steps,
			       try_to_offload(steps) ? LORENZ_SMALL :
						       LORENZ_BOTH))
			run_batch(&worker->batch);
		cond_resched();
	}
}

int __init lorenz_pool_init(const struct lz_backend *widest,
			    bool (*offload)(u32 steps))
{
	pool_backend = widest;
	try_to_offload = offload;
	lorenz_queues_init();
	workers = kvcalloc(nr_cpu_ids, sizeof(*workers), GFP_KERNEL);
	if (!workers)
		return -ENOMEM;
	for (unsigned int i = 0; i < nr_cpu_ids; i++)
		INIT_WORK(&workers[i].work, worker_main);

	pool_workqueue = alloc_workqueue("lorenz", WQ_UNBOUND | WQ_MEM_RECLAIM,
					 0);
	if (!pool_workqueue) {
		kvfree(workers);
		return -ENOMEM;
	}
	return 0;
}

void lorenz_pool_exit(void)
{
	destroy_workqueue(pool_workqueue);
	kvfree(workers);
}
