// SPDX-License-Identifier: GPL-2.0-only
/*
 * Suspend freezes lorenzd, but cannot freeze a caller that waits for one of its
 * jobs. The freezer gives up after 20 s and the jobs' time-out is ten minutes,
 * so a suspend that succeeds has not waited for it.
 *
 * With pm_test=freezer the kernel freezes every task and thaws it again. Run
 * this only in a guest, with lorenzd on the PATH.
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include "load.h"
#include "process.h"
#include "watch.h"

static struct process lorenzd;

static bool write_setting(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);
	bool written = fd >= 0 && write(fd, text, strlen(text)) > 0;

	if (!written)
		ktap_note("writing %s to %s: %s", text, path, strerror(errno));
	if (fd >= 0)
		close(fd);
	return written;
}

static bool suspend(void)
{
	return write_setting("/sys/power/state", "freeze");
}

static bool serves_as_before(void)
{
	require(!counted(LORENZ_C_TIMEOUTS) && !counted(LORENZ_C_BAD_REPLIES));
	require(module_status().attached && !module_status().stalled);
	mark_counters();
	return eventually(counted(LORENZ_C_OFFLOADED_BATCHES));
}

/* A stopped daemon is sure to have jobs when the freezer comes. */
static bool while_jobs_are_held(void)
{
	require(process_freeze(&lorenzd));
	require(eventually(module_status().jobs));
	require(suspend());
	require(eventually(counted(LORENZ_C_FALLBACK_BATCHES)));
	require(!kill(lorenzd.pid, SIGCONT));
	return serves_as_before();
}

static bool at_random_moments(void)
{
	for (int i = 0; i < (testing_all() ? 10 : 1); i++) {
		require(eventually(module_status().jobs));
		usleep(test_random_below(20000));
		require(suspend());
	}
	return serves_as_before();
}

static void under_load(bool (*test)(void), const char *name)
{
	bool passed;

	process_start(&lorenzd, "lorenzd" CPU_OPTIONS);
	passed = process_says(&lorenzd, "serving");
	mark_counters();
	load_start();
	passed = passed && test() && load_progresses();
	process_end(&lorenzd, SIGKILL);
	process_report(&lorenzd, load_stop() && passed, name);
}

int main(void)
{
	if (!write_setting("/sys/power/pm_test", "freezer")) {
		ktap_skip("suspend", "this kernel lacks CONFIG_PM_DEBUG");
		return ktap_finish();
	}
	write_setting("/sys/module/suspend/parameters/pm_test_delay", "0");

	under_load(while_jobs_are_held,
		   "suspend takes back the jobs that callers wait for");
	under_load(at_random_moments,
		   "suspends at random moments lose nothing");
	return ktap_finish();
}
