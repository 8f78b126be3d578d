// SPDX-License-Identifier: GPL-2.0-only
/*
 * A helper that misbehaves, while clients check every byte. Its bad results
 * hold the input as it came, so any that the kernel used would show.
 */
#include <errno.h>
#include <poll.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "daemon/job.h"
#include "load.h"
#include "watch.h"

#define MAX_LANES 32
#define MAX_BYTES 16384
#define NOBODY 65534

static struct lorenz_engine *cpu;
static struct lz_netlink nl;
static struct lorenz_lane lanes[MAX_LANES];
static struct job job;
static bool announced;

/* This result is well-formed, and has a spare byte, but was never ciphered. */
static u8 bogus[MAX_LANES * sizeof(struct lorenz_nl_state) + MAX_BYTES + 1];
static size_t bogus_size;

static void take_notice(void *context, const struct lz_message *message)
{
	if (!announced && message->cmd == LORENZ_CMD_JOB)
		announced = job_announce(&job, message);
}

static int attach(struct lz_netlink *socket, u32 version, u32 timeout_ms)
{
	struct nlmsghdr *request = lz_netlink_begin(socket, LORENZ_CMD_ATTACH);

	mnl_attr_put_u32(request, LORENZ_A_VERSION, version);
	mnl_attr_put_u32(request, LORENZ_A_MAX_JOBS, 1);
	mnl_attr_put_u32(request, LORENZ_A_MAX_LANES, MAX_LANES);
	mnl_attr_put_u32(request, LORENZ_A_MAX_BYTES, MAX_BYTES);
	mnl_attr_put_u32(request, LORENZ_A_THRESHOLD, 1);
	mnl_attr_put_u32(request, LORENZ_A_THRESHOLD16, 1);
	mnl_attr_put_u32(request, LORENZ_A_TIMEOUT_MS, timeout_ms);
	return lz_netlink_call(socket, NULL);
}

static bool await_job(u32 timeout_ms)
{
	struct pollfd event = { .events = POLLIN };

	lz_netlink_close(&nl);
	must(lz_netlink_open(&nl));
	event.fd = mnl_socket_get_fd(nl.socket);
	nl.notify = take_notice;
	announced = false;
	must(attach(&nl, LORENZ_NL_VERSION, timeout_ms));
	while (!announced && poll(&event, 1, patience() * 1000) > 0)
		must(lz_netlink_dispatch(&nl));
	return announced;
}

static struct nlmsghdr *begin(struct lz_netlink *socket, u8 cmd, u64 id)
{
	struct nlmsghdr *request = lz_netlink_begin(socket, cmd);

	mnl_attr_put_u64(request, LORENZ_A_JOB_ID, id);
	return request;
}

static bool read_job(void)
{
	size_t states = job.lanes * sizeof(struct lorenz_nl_state);
	struct lz_message reply;

	while (!job_received_all(&job)) {
		begin(&nl, LORENZ_CMD_READ, job.id);
		require(!lz_netlink_call(&nl, &reply));
		require(job_receive(&job, &reply));
	}
	require(job_unpack(&job, lanes));
	for (size_t i = 0; i < job.lanes; i++)
		memcpy(bogus + i * sizeof(lanes[i].state), lanes[i].state,
		       sizeof(lanes[i].state));
	memcpy(bogus + states, lanes[0].src, job.bytes);
	bogus_size = states + job.bytes;
	return true;
}

static int reply_from(struct lz_netlink *socket, u64 id, u32 offset,
		      size_t size, bool last)
{
	struct nlmsghdr *request = begin(socket, LORENZ_CMD_RESULT, id);

	mnl_attr_put_u32(request, LORENZ_A_OFFSET, offset);
	mnl_attr_put(request, LORENZ_A_DATA, size, bogus);
	if (last)
		mnl_attr_put(request, LORENZ_A_LAST, 0, "");
	return lz_netlink_call(socket, NULL);
}

static int reply(u32 offset, size_t size, bool last)
{
	return reply_from(&nl, job.id, offset, size, last);
}

static bool finish_honestly(void)
{
	must(lorenz_run_lanes(cpu, lanes, job.lanes, job.steps));
	job_pack(&job, lanes);
	require(job_put_result(&job, lz_netlink_begin(&nl, LORENZ_CMD_RESULT)));
	require(!lz_netlink_call(&nl, NULL));
	return eventually(counted(LORENZ_C_OFFLOADED_BATCHES) == 1);
}

/* Once the kernel has the job back, even a well-formed result is too late. */
static bool taken_back(void)
{
	require(eventually(counted(LORENZ_C_FALLBACK_BATCHES)));
	require(reply(0, bogus_size, true) == -ESTALE);
	return !counted(LORENZ_C_OFFLOADED_BATCHES);
}

static bool rejected(int err)
{
	require(err == -EBADMSG && counted(LORENZ_C_BAD_REPLIES) == 1);
	return taken_back();
}

static bool too_short(void)
{
	return read_job() && rejected(reply(0, bogus_size - 1, true));
}

static bool oversized(void)
{
	return read_job() && rejected(reply(0, bogus_size + 1, true));
}

static bool oversized_in_parts(void)
{
	return read_job() && !reply(0, bogus_size - 1, false) &&
	       rejected(reply(bogus_size - 1, 2, true));
}

static bool unmarked(void)
{
	return read_job() && rejected(reply(0, bogus_size, false));
}

static bool misplaced(void)
{
	return read_job() && rejected(reply(UINT32_MAX, bogus_size, true));
}

static bool repeated_part(void)
{
	return read_job() && !reply(0, 8, false) &&
	       rejected(reply(0, 8, false));
}

static bool invalid_state(void)
{
	require(read_job());
	memset(bogus, 0xff, sizeof(struct lorenz_nl_state));
	return rejected(reply(0, bogus_size, true));
}

static bool unread(void)
{
	bogus_size = job.lanes * sizeof(struct lorenz_nl_state) + job.bytes;
	memset(bogus, 0, sizeof(bogus));
	return rejected(reply(0, bogus_size, true));
}

static bool duplicate(void)
{
	require(read_job() && finish_honestly());
	require(reply(0, bogus_size, true) == -ESTALE);
	return counted(LORENZ_C_STALE_REPLIES) == 1;
}

static bool unknown_job(void)
{
	require(read_job());
	require(reply_from(&nl, ~job.id, 0, bogus_size, true) == -ESTALE);
	return finish_honestly();
}

static bool unknown_message(void)
{
	require(read_job());
	begin(&nl, UINT8_MAX, job.id);
	require(lz_netlink_call(&nl, NULL) == -EOPNOTSUPP);
	mnl_attr_put_u32(begin(&nl, LORENZ_CMD_FAIL, job.id), LORENZ_A_MAX + 1,
			 0);
	require(lz_netlink_call(&nl, NULL) == -EINVAL);
	return finish_honestly();
}

static int set(u16 setting, u32 value)
{
	mnl_attr_put_u32(lz_netlink_begin(&nl, LORENZ_CMD_SET), setting, value);
	return lz_netlink_call(&nl, NULL);
}

static bool bad_settings(void)
{
	require(set(LORENZ_A_THRESHOLD, 0) == -ERANGE);
	require(set(LORENZ_A_THRESHOLD16, 0) == -ERANGE);
	require(set(LORENZ_A_TIMEOUT_MS, 0) == -ERANGE);
	return set(LORENZ_A_TIMEOUT_MS, LORENZ_NL_MAX_TIMEOUT_MS + 1) ==
	       -ERANGE;
}

static bool other_socket(void)
{
	struct lz_netlink other;
	bool refused;

	require(read_job());
	must(lz_netlink_open(&other));
	refused = attach(&other, LORENZ_NL_VERSION, 1) == -EBUSY &&
		  reply_from(&other, job.id, 0, bogus_size, true) == -EPERM;
	begin(&other, LORENZ_CMD_READ, job.id);
	refused &= lz_netlink_call(&other, NULL) == -EPERM;
	lz_netlink_close(&other);
	return refused && finish_honestly();
}

static bool handed_back(void)
{
	require(read_job() && !reply(0, bogus_size - 1, false));
	begin(&nl, LORENZ_CMD_FAIL, job.id);
	return !lz_netlink_call(&nl, NULL) && taken_back();
}

static bool drained(void)
{
	lz_netlink_begin(&nl, LORENZ_CMD_DRAIN);
	require(!lz_netlink_call(&nl, NULL));
	require(read_job() && finish_honestly());
	mark_counters();
	require(eventually(module_status().jobs ||
			   counted(LORENZ_C_KERNEL_BATCHES) > MAX_LANES));
	return !module_status().jobs;
}

static bool closed_midway(void)
{
	require(read_job() && !reply(0, bogus_size - 1, false));
	lz_netlink_close(&nl);
	return eventually(counted(LORENZ_C_FALLBACK_BATCHES));
}

static bool late(void)
{
	require(await_job(50));
	require(eventually(module_status().stalled));
	return counted(LORENZ_C_TIMEOUTS) == 1 && taken_back();
}

static void misbehave(bool (*test)(void), const char *name)
{
	bool passed;

	mark_counters();
	passed = await_job(LORENZ_NL_MAX_TIMEOUT_MS) && test();
	lz_netlink_close(&nl);
	ktap_test(load_progresses() && passed, "%s", name);
}

static int become_nobody(void)
{
	return setuid(NOBODY);
}

/* Root there has every capability, but only over that namespace. */
static int enter_user_namespace(void)
{
	return unshare(CLONE_NEWUSER);
}

static bool only_status_is_given(void)
{
	struct lz_status status;

	require(!lz_netlink_open(&nl));
	require(attach(&nl, LORENZ_NL_VERSION, 1) == -EPERM);
	require(set(LORENZ_A_THRESHOLD, 1) == -EPERM);
	return !lz_netlink_status(&nl, &status) && !status.attached;
}

static bool cannot_attach(int (*lose_privilege)(void))
{
	pid_t pid = fork();
	int status = -1;

	if (!pid)
		_exit(lose_privilege() || !only_status_is_given());
	return waitpid(pid, &status, 0) == pid && !status;
}

static bool unknown_version(void)
{
	int err;

	must(lz_netlink_open(&nl));
	err = attach(&nl, LORENZ_NL_VERSION + 1, 1);
	lz_netlink_close(&nl);
	return err == -EPROTONOSUPPORT;
}

int main(void)
{
	must(lorenz_engine_open(&cpu, "cpu", 1));
	if (!job_init(&job, MAX_LANES, MAX_BYTES))
		return EXIT_FAILURE;

	load_start();
	ktap_test(cannot_attach(become_nobody), "an unprivileged attach");
	ktap_test(cannot_attach(enter_user_namespace),
		  "an attach from a user namespace");
	ktap_test(unknown_version(), "an attach with an unknown version");
	misbehave(other_socket, "a second attach, and its replies");
	misbehave(too_short, "a short result");
	misbehave(oversized, "an oversized result");
	misbehave(oversized_in_parts,
		  "a result that its second part makes too long");
	misbehave(unmarked, "a result not marked as the last");
	misbehave(misplaced, "a result at the wrong offset");
	misbehave(repeated_part, "a part sent twice");
	misbehave(invalid_state, "an invalid state");
	misbehave(unread, "a result before the input was read");
	misbehave(duplicate, "a duplicate result");
	misbehave(unknown_job, "a result for an unknown job");
	misbehave(unknown_message, "an unknown command and attribute");
	misbehave(bad_settings, "settings out of range");
	misbehave(handed_back, "a job handed back midway");
	misbehave(drained,
		  "a helper that drains finishes its job, and gets no other");
	misbehave(closed_midway, "a socket closed midway");
	misbehave(late, "a result after the time-out");
	ktap_test(load_stop(), "no client saw a wrong byte");

	job_free(&job);
	lorenz_engine_close(cpu);
	return ktap_finish();
}
