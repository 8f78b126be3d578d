// SPDX-License-Identifier: GPL-2.0-only
/* One attachment to the module: the main thread's side of every job. */
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <sys/eventfd.h>
#include <sys/signalfd.h>

#include "job.h"

struct server {
	struct lz_netlink *nl;
	struct worker worker;
	enum outcome outcome;
	bool draining, delivered;
	/* Jobs that found no slot are handed back once no call is under way. */
	u64 unwanted[LORENZ_NL_MAX_JOBS];
	size_t unwanted_count;
};

static void take_job(struct server *server, const struct lz_message *message)
{
	/* No slot may be free, if the engine is still on jobs that timed out. */
	struct slot *slot = worker_find(&server->worker, SLOT_FREE);
	u64 id;

	if (slot && job_announce(&slot->job, message))
		slot->state = SLOT_ANNOUNCED;
	else if (server->unwanted_count < LORENZ_NL_MAX_JOBS &&
		 lz_attr_number(message->attrs, LORENZ_A_JOB_ID, &id))
		server->unwanted[server->unwanted_count++] = id;
}

static void take_notice(void *context, const struct lz_message *message)
{
	struct server *server = context;

	if (message->cmd == LORENZ_CMD_JOB) {
		take_job(server, message);
	} else if (message->cmd == LORENZ_CMD_DETACH) {
		log_line("the module is unloading; waiting for it to return");
		server->outcome = DETACHED;
	}
}

/* Most errors end only one job, which the kernel then runs itself. */
static bool succeeded(struct server *server, int err)
{
	if ((err == -ECOMM || err == -ENOENT || err == -EPERM) &&
	    server->outcome == SERVING) {
		log_line("lost the module: %s", lorenz_error());
		server->outcome = DETACHED;
	}
	return !err;
}

static bool call_about(struct server *server, u8 cmd, u64 id,
		       struct lz_message *reply)
{
	mnl_attr_put_u64(lz_netlink_begin(server->nl, cmd), LORENZ_A_JOB_ID,
			 id);
	return succeeded(server, lz_netlink_call(server->nl, reply));
}

static void free_slot(struct slot *slot)
{
	job_wipe(&slot->job);
	slot->state = SLOT_FREE;
}

static void fetch(struct server *server, struct slot *slot)
{
	struct job *job = &slot->job;
	struct lz_message reply;

	while (!job_received_all(job)) {
		if (!call_about(server, LORENZ_CMD_READ, job->id, &reply)) {
			/* The kernel has taken the job back. */
			free_slot(slot);
			return;
		}
		if (!job_receive(job, &reply)) {
			slot->state = SLOT_REFUSED;
			return;
		}
	}
	worker_submit(&server->worker, slot);
}

/*
 * The job that takes this one's place may be announced before the call that
 * ends this one returns, so the slot is freed first.
 */
static bool end_job(struct server *server, struct slot *slot)
{
	free_slot(slot);
	return succeeded(server, lz_netlink_call(server->nl, NULL));
}

static void hand_back(struct server *server, struct slot *slot)
{
	mnl_attr_put_u64(lz_netlink_begin(server->nl, LORENZ_CMD_FAIL),
			 LORENZ_A_JOB_ID, slot->job.id);
	end_job(server, slot);
}

static void deliver(struct server *server, struct slot *slot)
{
	struct lz_netlink *nl = server->nl;

	while (!job_put_result(&slot->job,
			       lz_netlink_begin(nl, LORENZ_CMD_RESULT))) {
		if (!succeeded(server, lz_netlink_call(nl, NULL))) {
			free_slot(slot);
			return;
		}
	}
	server->delivered |= end_job(server, slot);
}

/* Input comes before results, so that the engine is not left waiting. */
static bool move_one_job(struct server *server)
{
	struct slot *refused = worker_find(&server->worker, SLOT_REFUSED);
	struct slot *announced = worker_find(&server->worker, SLOT_ANNOUNCED);
	struct slot *done = worker_find(&server->worker, SLOT_DONE);

	if (server->unwanted_count)
		call_about(server, LORENZ_CMD_FAIL,
			   server->unwanted[--server->unwanted_count], NULL);
	else if (refused)
		hand_back(server, refused);
	else if (announced)
		fetch(server, announced);
	else if (done)
		deliver(server, done);
	else
		return false;
	return true;
}

static bool idle(const struct server *server)
{
	for (size_t i = 0; i < server->worker.slot_count; i++) {
		if (server->worker.slots[i].state != SLOT_FREE)
			return false;
	}
	return !server->unwanted_count;
}

static void take_signal(struct server *server, int signals)
{
	struct signalfd_siginfo signal;
	struct lz_status status;

	if (read(signals, &signal, sizeof(signal)) < 0)
		return;
	if (server->draining) {
		/* The engine may be what hangs, so it is not waited for. */
		log_line("signalled again; the kernel will run what is left");
		_exit(STATUS_OK);
	}
	log_line("draining");
	notify_manager("STOPPING=1");
	server->draining = true;
	lz_netlink_begin(server->nl, LORENZ_CMD_DRAIN);
	succeeded(server, lz_netlink_call(server->nl, NULL));
	/* After the time-out the kernel has every job back, done or not. */
	if (succeeded(server, lz_netlink_status(server->nl, &status)))
		alarm(status.timeout_ms / 1000 + 1);
}

static void take_events(struct server *server, int signals, bool wait)
{
	struct pollfd events[] = {
		{ .fd = mnl_socket_get_fd(server->nl->socket), POLLIN },
		{ .fd = server->worker.done_fd, POLLIN },
		{ .fd = signals, POLLIN },
	};
	eventfd_t count;

	if (poll(events, ARRAY_SIZE(events), wait ? -1 : 0) <= 0)
		return;
	if (events[0].revents)
		succeeded(server, lz_netlink_dispatch(server->nl));
	if (events[1].revents)
		eventfd_read(server->worker.done_fd, &count);
	if (events[2].revents)
		take_signal(server, signals);
}

static void run(struct server *server, int signals)
{
	bool secrets_in_buffers = false;

	while (server->outcome == SERVING) {
		bool moved = move_one_job(server);

		if (secrets_in_buffers && !moved)
			lz_netlink_wipe(server->nl);
		secrets_in_buffers = moved;

		if (server->worker.error)
			server->outcome = ENGINE_FAILED;
		else if (server->draining && idle(server))
			server->outcome = DRAINED;
		else
			take_events(server, signals, !moved);
	}
}

static int attach(struct lz_netlink *nl, const char *device,
		  const struct options *options)
{
	struct nlmsghdr *request = lz_netlink_begin(nl, LORENZ_CMD_ATTACH);
	char name[LORENZ_NL_NAME_SIZE];
	int err;

	snprintf(name, sizeof(name), "%.*s: %s",
		 (int)strcspn(options->engine, ":"), options->engine, device);
	mnl_attr_put_u32(request, LORENZ_A_VERSION, LORENZ_NL_VERSION);
	mnl_attr_put_strz(request, LORENZ_A_ENGINE, name);
	mnl_attr_put_u32(request, LORENZ_A_MAX_JOBS, options->jobs);
	mnl_attr_put_u32(request, LORENZ_A_MAX_LANES,
			 options_job_lanes(options));
	mnl_attr_put_u32(request, LORENZ_A_MAX_BYTES, options->job_bytes);
	mnl_attr_put_u32(request, LORENZ_A_THRESHOLD, options->threshold);
	mnl_attr_put_u32(request, LORENZ_A_THRESHOLD16, options->threshold16);
	if (options->timeout_ms)
		mnl_attr_put_u32(request, LORENZ_A_TIMEOUT_MS,
				 options->timeout_ms);

	err = lz_netlink_call(nl, NULL);
	if (err == -EBUSY)
		return lz_fail(err,
			       "another helper is attached: stop it first");
	if (err == -EPERM)
		return lz_fail(
			err,
			"attaching needs CAP_SYS_ADMIN in the initial namespaces: run as root, outside any container");
	if (err == -EPROTONOSUPPORT)
		return lz_fail(
			err,
			"the module does not speak version %d of the protocol: install the module and lorenzd of one release",
			LORENZ_NL_VERSION);
	if (!err)
		log_line("serving on %s", name);
	return err;
}

enum outcome serve(struct lz_netlink *nl, struct lorenz_engine *engine,
		   const struct options *options, int signals, bool *delivered)
{
	struct server server = { .nl = nl };
	int err;

	/* The worker's thread inherits the mask, and so never takes a signal. */
	hold_signals(true);
	err = worker_start(&server.worker, engine, options);
	if (err) {
		hold_signals(false);
		lz_netlink_close(nl);
		return CANNOT_SERVE;
	}
	nl->notify = take_notice;
	nl->context = &server;
	err = attach(nl, lorenz_engine_device(engine), options);
	if (err) {
		server.outcome = err == -ENOENT ? DETACHED : CANNOT_SERVE;
	} else {
		notify_manager("READY=1");
		run(&server, signals);
	}
	/* The socket closes first, so the kernel need not wait for the engine. */
	lz_netlink_close(nl);
	hold_signals(false);
	worker_stop(&server.worker);
	*delivered = server.delivered;
	if (server.worker.error == -EILSEQ)
		return ENGINE_WRONG;
	return server.draining ? DRAINED : server.outcome;
}
