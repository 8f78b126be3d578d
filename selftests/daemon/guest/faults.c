// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whatever happens to lorenzd, every request ends with the right bytes.
 * Usage: faults STAND_IN_DIR, with lorenzd and lorenzd-faulty on the PATH.
 */
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "daemon/daemon.h"
#include "load.h"
#include "process.h"
#include "watch.h"

#define KILLS (testing_all() ? 40 : 3)
#define CLIENT_KILLS (testing_all() ? 10 : 2)
#define ARMED "fault-armed"

static struct process lorenzd;
static const char *stand_in;

static bool start_serving(const char *command)
{
	bool serving;

	load_hold(true);
	process_start(&lorenzd, command);
	serving = process_says(&lorenzd, "serving");
	load_hold(false);
	return serving;
}

static bool offloads(void)
{
	mark_counters();
	return eventually(counted(LORENZ_C_OFFLOADED_BATCHES));
}

static bool random_kills(void)
{
	mark_counters();
	for (int i = 0; i < KILLS; i++) {
		require(start_serving("lorenzd" CPU_OPTIONS " --threads 1"));
		require(eventually(module_status().jobs));
		usleep(test_random_below(60000));
		require(process_end(&lorenzd, SIGKILL) == SIGKILL);
		require(!module_status().attached);
	}
	ktap_note("%llu jobs offloaded, %llu taken back",
		  (unsigned long long)counted(LORENZ_C_OFFLOADED_BATCHES),
		  (unsigned long long)counted(LORENZ_C_FALLBACK_BATCHES));
	/* Among so many kills, some come before a result and some after. */
	if (testing_all())
		require(counted(LORENZ_C_OFFLOADED_BATCHES) &&
			counted(LORENZ_C_FALLBACK_BATCHES));
	return !counted(LORENZ_C_TIMEOUTS) && !counted(LORENZ_C_BAD_REPLIES);
}

static bool stop_past_timeout(void)
{
	mark_counters();
	require(start_serving("lorenzd" CPU_OPTIONS " --timeout 200"));
	require(process_freeze(&lorenzd));
	require(eventually(module_status().stalled));
	require(counted(LORENZ_C_TIMEOUTS) && load_progresses());

	set_timeout(LORENZ_NL_MAX_TIMEOUT_MS);
	mark_counters();
	kill(lorenzd.pid, SIGCONT);
	require(eventually(counted(LORENZ_C_STALE_REPLIES)));
	return offloads() && !counted(LORENZ_C_BAD_REPLIES);
}

static bool drains(void)
{
	require(start_serving("lorenzd" CPU_OPTIONS));
	require(process_freeze(&lorenzd));
	require(eventually(module_status().jobs));
	mark_counters();
	kill(lorenzd.pid, SIGTERM);
	require(process_exits(&lorenzd, SIGCONT, STATUS_OK));
	require(eventually(counted(LORENZ_C_OFFLOADED_BATCHES)));
	return !counted(LORENZ_C_FALLBACK_BATCHES);
}

static bool second_daemon(void)
{
	static struct process second;
	bool refused;

	require(start_serving("lorenzd" CPU_OPTIONS));
	process_start(&second, "lorenzd" CPU_OPTIONS " --threshold 99");
	refused = process_says(&second, "another helper is attached");
	require(process_exits(&second, refused ? 0 : SIGKILL, STATUS_FAILURE));
	return module_status().threshold == 1 && offloads();
}

static pid_t start_victim(void)
{
	pid_t pid = fork();

	if (!pid) {
		/* The victim must not keep the other clients' sockets open. */
		closefrom(STDERR_FILENO + 1);
		load_until_killed();
	}
	return pid;
}

static bool was_killed(pid_t pid)
{
	int status = 0;

	return eventually(waitpid(pid, &status, WNOHANG) > 0) &&
	       status == SIGKILL;
}

static bool clients_killed_at_random(void)
{
	require(start_serving("lorenzd" CPU_OPTIONS));
	for (int i = 0; i < CLIENT_KILLS; i++) {
		pid_t victim = start_victim();

		require(victim > 0);
		usleep(test_random_below(100000));
		require(!kill(victim, SIGKILL) && was_killed(victim));
	}
	return offloads();
}

/* This runs with no other load, so the one job in flight is the victim's. */
static bool client_killed_in_job(void)
{
	pid_t victim;

	require(start_serving("lorenzd" CPU_OPTIONS));
	require(process_freeze(&lorenzd));
	mark_counters();
	victim = start_victim();
	require(victim > 0 && eventually(module_status().jobs));
	require(!kill(victim, SIGKILL) && !kill(lorenzd.pid, SIGCONT));
	require(was_killed(victim));
	return counted(LORENZ_C_OFFLOADED_BATCHES) == 1 &&
	       !module_status().jobs;
}

static bool gives_up(void)
{
	process_start(&lorenzd, "FAULT=jobs lorenzd-faulty" CPU_OPTIONS);
	return process_says(&lorenzd, "giving up after 3") &&
	       process_exits(&lorenzd, 0, STATUS_FAILURE);
}

/* The status matters, as the unit restarts the daemon after any other failure. */
static bool wrong_on_reopening(void)
{
	process_start(&lorenzd, "FAULT=worse lorenzd-faulty" CPU_OPTIONS);
	return process_says(&lorenzd, "known-answer") &&
	       process_exits(&lorenzd, 0, STATUS_MISMATCH);
}

/* The simulation is slow under emulation, so the engine is usually given long. */
static bool arm(const char *fault, unsigned int grace_ms)
{
	char command[PATH_MAX + 256];

	snprintf(
		command, sizeof(command),
		"LD_LIBRARY_PATH=%s LORENZ_GPU_GRACE_MS=%u LORENZ_STANDIN_FAIL=%s LORENZ_STANDIN_FAIL_WHILE=" ARMED
		" lorenzd --threshold 1" TEST_OPTIONS,
		stand_in, grace_ms, fault);
	unlink(ARMED);
	require(start_serving(command));
	mark_counters();
	return !close(creat(ARMED, 0600));
}

static bool inject(const char *fault)
{
	require(arm(fault, LORENZ_NL_MAX_TIMEOUT_MS));
	require(process_says(&lorenzd, "the engine failed"));
	return eventually(counted(LORENZ_C_FALLBACK_BATCHES));
}

static bool recovers_from(const char *fault)
{
	require(inject(fault));
	require(process_says(&lorenzd, "serving") && offloads());
	require(process_exits(&lorenzd, SIGTERM, STATUS_OK));
	return !strstr(lorenzd.log, "violation");
}

static bool failed_launch(void)
{
	return recovers_from("cuLaunchKernel:2");
}

static bool kernel_fault(void)
{
	return recovers_from("kernel:1");
}

static bool gpu_lost(void)
{
	return inject("any") && process_exits(&lorenzd, 0, STATUS_FAILURE);
}

static bool gpu_hangs(void)
{
	require(arm("hang", 4000));
	require(process_says(&lorenzd, "did not answer in time"));
	require(process_exits(&lorenzd, 0, STATUS_FAILURE));
	return eventually(counted(LORENZ_C_FALLBACK_BATCHES));
}

static bool stops_while_gpu_hangs(void)
{
	require(arm("hang", LORENZ_NL_MAX_TIMEOUT_MS));
	set_timeout(500);
	require(eventually(module_status().stalled || module_status().jobs));
	return process_exits(&lorenzd, SIGTERM, STATUS_OK);
}

static void under_load(bool (*test)(void), const char *name)
{
	bool passed;

	load_start();
	passed = test();
	process_end(&lorenzd, SIGKILL);
	passed &= load_progresses();
	process_report(&lorenzd, load_stop() && passed, name);
}

int main(int argc, char **argv)
{
	under_load(random_kills, "SIGKILLs at random moments");
	under_load(stop_past_timeout,
		   "SIGSTOP past the time-out; late replies are dropped");
	under_load(drains, "SIGTERM finishes the jobs in flight");
	under_load(second_daemon, "a second daemon is refused");
	under_load(clients_killed_at_random, "clients killed at random");
	process_report(&lorenzd, client_killed_in_job(),
		       "a client killed while the daemon has its job");
	under_load(gives_up, "an engine that fails every job is given up");
	under_load(wrong_on_reopening, "one that reopens wrong is a mismatch");
	if (!testing_all())
		return ktap_finish();

	stand_in = argv[1];
	if (!stand_in || access(stand_in, F_OK)) {
		ktap_missing("injected GPU errors", "nvcc is not installed");
		return ktap_finish();
	}
	under_load(failed_launch, "a failed launch on the simulated GPU");
	under_load(kernel_fault, "a fault in its kernel");
	under_load(gpu_lost, "its loss for good");
	under_load(gpu_hangs, "a wait that never ends");
	under_load(stops_while_gpu_hangs, "SIGTERM during such a wait");
	return ktap_finish();
}
