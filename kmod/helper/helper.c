// SPDX-License-Identifier: GPL-2.0-only
/*
 * Who has which job, and for how long.
 *
 * Each job's work item runs exactly once, and alone finishes and frees it. It is
 * armed with the time-out; a result, a failure, a closed socket or a suspend
 * only takes the job off the helper's list and brings that moment forward. So no
 * request ever depends on the helper doing anything.
 */
#include <linux/mutex.h>
#include <linux/netlink.h>
#include <linux/notifier.h>
#include <linux/suspend.h>
#include <net/sock.h>

#include "helper.h"
#include "sysfs.h"

/* Guards @helper, and the jobs on its list. Nobody waits for memory under it. */
static DEFINE_MUTEX(helper_lock);

/**
 * struct helper - the one helper
 * @sk: its socket, with a reference so that no other can have that address
 * @portid: where to send it messages
 * @ops: how to send them
 * @status: its offer, and how it is doing
 * @paused: it wants no new jobs
 * @frozen: the system is going to sleep, so it is about to be stopped
 * @wants_job: sums up the above, and is also read without the lock
 * @jobs: those that it has
 * @last_id: of any job, of any helper
 */
static struct helper {
	struct sock *sk;
	u32 portid;
	const struct lorenz_helper_ops *ops;
	struct lorenz_helper_status status;
	bool paused;
	bool frozen;
	bool wants_job;
	struct list_head jobs;
	u64 last_id;
} helper = { .jobs = LIST_HEAD_INIT(helper.jobs) };

/* This also counts jobs being finished, so it bounds the memory of all jobs. */
static atomic_t jobs_alive;

static struct workqueue_struct *jobs_workqueue;

static void publish_and_unlock(void)
{
	const struct lorenz_helper_status *status = &helper.status;

	WRITE_ONCE(helper.wants_job,
		   helper.sk && !helper.paused && !helper.frozen &&
			   !status->stalled &&
			   status->jobs < status->offer.max_jobs);
	mutex_unlock(&helper_lock);
}

static void unlist_job(struct lorenz_job *job)
{
	list_del_init(&job->node);
	helper.status.jobs--;
}

static void job_work(struct work_struct *work)
{
	struct lorenz_job *job = container_of(to_delayed_work(work),
					      struct lorenz_job, work);

	mutex_lock(&helper_lock);
	if (!list_empty(&job->node)) {
		unlist_job(job);
		/*
		 * A stopped helper would delay every batch, unless it is marked
		 * as stalled.
		 */
		helper.status.stalled = true;
		lorenz_count(LORENZ_C_TIMEOUTS, 1);
	}
	publish_and_unlock();

	lorenz_job_finish(job);
	atomic_dec(&jobs_alive);
}

static void end_job(struct lorenz_job *job)
{
	lockdep_assert_held(&helper_lock);

	unlist_job(job);
	/* If it is too late to cancel, job_work() is waiting for the lock. */
	if (cancel_delayed_work(&job->work))
		queue_delayed_work(jobs_workqueue, &job->work, 0);
}

static bool should_offload(u32 steps)
{
	return READ_ONCE(helper.wants_job) &&
	       atomic_read(&jobs_alive) < LORENZ_NL_MAX_JOBS &&
	       lorenz_queue_lanes(steps, LORENZ_BULK) >=
		       lorenz_threshold(steps);
}

static bool start_job(u32 steps)
{
	const struct lorenz_quota quota = {
		.class = LORENZ_BULK,
		.lanes = helper.status.offer.max_lanes,
		.bytes = helper.status.offer.max_bytes,
		.slice = LORENZ_NL_MAX_LANE_BYTES,
	};
	unsigned int timeout_ms = READ_ONCE(lorenz_params.timeout_ms);
	struct lorenz_job *job = lorenz_job_create(steps, quota);

	if (!job)
		return false;

	job->id = ++helper.last_id;
	list_add_tail(&job->node, &helper.jobs);
	helper.status.jobs++;
	atomic_inc(&jobs_alive);
	INIT_DELAYED_WORK(&job->work, job_work);
	queue_delayed_work(jobs_workqueue, &job->work,
			   msecs_to_jiffies(timeout_ms));

	if (helper.ops->announce(helper.portid, job))
		end_job(job);
	return true;
}

bool lorenz_helper_offload(u32 steps)
{
	bool started;

	if (!should_offload(steps))
		return false;

	mutex_lock(&helper_lock);
	started = should_offload(steps) && start_job(steps);
	publish_and_unlock();
	return started;
}

static bool lock_if_helper(const struct sock *sk)
{
	if (!lorenz_helper_is(sk))
		return false;

	mutex_lock(&helper_lock);
	if (helper.sk == sk)
		return true;
	publish_and_unlock();
	return false;
}

struct lorenz_job *lorenz_helper_hold(const struct sock *sk, u64 id)
{
	struct lorenz_job *job;

	if (!lock_if_helper(sk))
		return ERR_PTR(-EPERM);

	helper.status.stalled = false;
	list_for_each_entry(job, &helper.jobs, node)
		if (job->id == id)
			return job;

	lorenz_count(LORENZ_C_STALE_REPLIES, 1);
	publish_and_unlock();
	return ERR_PTR(-ESTALE);
}

void lorenz_helper_release(struct lorenz_job *job, bool end)
{
	if (end)
		end_job(job);
	publish_and_unlock();
}

static void take_jobs_back(void)
{
	struct lorenz_job *job, *next;

	list_for_each_entry_safe(job, next, &helper.jobs, node)
		end_job(job);
}

void lorenz_helper_disown(void)
{
	struct lorenz_job *job, *next;
	struct lorenz_batch *batch;

	mutex_lock(&helper_lock);
	list_for_each_entry_safe(job, next, &helper.jobs, node) {
		bool wanted = false;

		list_for_each_entry(batch, &job->batches, node)
			wanted |= lorenz_queue_disown(batch);
		if (!wanted)
			end_job(job);
	}
	publish_and_unlock();
}

static void drop_helper(void)
{
	take_jobs_back();
	sock_put(helper.sk);
	WRITE_ONCE(helper.sk, NULL);
}

static void drop_helper_if_closed(void)
{
	if (helper.sk && sock_flag(helper.sk, SOCK_DEAD))
		drop_helper();
}

int lorenz_helper_attach(struct sock *sk, u32 portid,
			 const struct lorenz_helper_ops *ops,
			 const struct lorenz_offer *offer)
{
	int err = -EBUSY;

	mutex_lock(&helper_lock);
	drop_helper_if_closed();
	if (!helper.sk) {
		sock_hold(sk);
		WRITE_ONCE(helper.sk, sk);
		WRITE_ONCE(helper.portid, portid);
		helper.ops = ops;
		helper.status.offer = *offer;
		helper.status.stalled = false;
		helper.paused = true;
		err = 0;
	}
	publish_and_unlock();
	return err;
}

int lorenz_helper_pause(const struct sock *sk, bool paused)
{
	if (!lock_if_helper(sk))
		return -EPERM;
	helper.paused = paused;
	publish_and_unlock();
	return 0;
}

int lorenz_helper_detach(const struct sock *sk)
{
	if (!lock_if_helper(sk))
		return -EPERM;
	drop_helper();
	publish_and_unlock();
	return 0;
}

bool lorenz_helper_is(const struct sock *sk)
{
	return sk && READ_ONCE(helper.sk) == sk;
}

bool lorenz_helper_status(struct lorenz_helper_status *status)
{
	bool attached;

	mutex_lock(&helper_lock);
	attached = helper.sk;
	*status = helper.status;
	publish_and_unlock();
	return attached;
}

/*
 * This hears of every netlink socket that closes, and ports are reused. So it
 * goes by whether the helper's own socket is dead.
 */
static int socket_closed(struct notifier_block *block, unsigned long event,
			 void *data)
{
	const struct netlink_notify *closed = data;

	if (event == NETLINK_URELEASE && closed->protocol == NETLINK_GENERIC &&
	    closed->portid == READ_ONCE(helper.portid)) {
		mutex_lock(&helper_lock);
		drop_helper_if_closed();
		publish_and_unlock();
	}
	return NOTIFY_DONE;
}

static struct notifier_block socket_notifier = {
	.notifier_call = socket_closed,
};

/*
 * The freezer stops the helper, then waits for any caller that cannot be frozen
 * until its job ends, such as a reader of a volume. This runs before it.
 */
static int power_changing(struct notifier_block *block, unsigned long event,
			  void *data)
{
	mutex_lock(&helper_lock);
	switch (event) {
	case PM_SUSPEND_PREPARE:
	case PM_HIBERNATION_PREPARE:
	case PM_RESTORE_PREPARE:
		helper.frozen = true;
		take_jobs_back();
		break;
	case PM_POST_SUSPEND:
	case PM_POST_HIBERNATION:
	case PM_POST_RESTORE:
		helper.frozen = false;
		break;
	}
	publish_and_unlock();
	return NOTIFY_DONE;
}

static struct notifier_block power_notifier = {
	.notifier_call = power_changing,
};

int __init lorenz_helper_init(void)
{
	int err;

	/* Jobs have their own workqueue: workers may hog the pool's rescuer. */
	jobs_workqueue = alloc_workqueue("lorenz_jobs",
					 WQ_UNBOUND | WQ_MEM_RECLAIM, 0);
	if (!jobs_workqueue)
		return -ENOMEM;

	err = netlink_register_notifier(&socket_notifier);
	if (err)
		goto workqueue;
	err = register_pm_notifier(&power_notifier);
	if (!err)
		return 0;

	netlink_unregister_notifier(&socket_notifier);
workqueue:
	destroy_workqueue(jobs_workqueue);
	return err;
}

/* The netlink family is gone by now, so nobody can attach. */
void lorenz_helper_exit(void)
{
	unregister_pm_notifier(&power_notifier);
	netlink_unregister_notifier(&socket_notifier);

	mutex_lock(&helper_lock);
	drop_helper_if_closed();
	if (helper.sk) {
		helper.ops->dismiss(helper.portid);
		drop_helper();
	}
	publish_and_unlock();

	destroy_workqueue(jobs_workqueue);
}
