// SPDX-License-Identifier: GPL-2.0-only
/*
 * How lorenzd starts, what it refuses, and how it ends.
 * Usage: lifecycle LORENZ_KO, with lorenzd and lorenzd-faulty on the PATH.
 */
#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "daemon/daemon.h"
#include "load.h"
#include "process.h"
#include "watch.h"

/* A task's flags in /proc: PF_MEMALLOC_NOIO and PF_LOCAL_THROTTLE. */
#define IO_FLUSHER_FLAGS 0x00180000

static struct process lorenzd;
static const char *module_path;

static bool options_reach_kernel(void)
{
	struct lz_status status;

	process_start(
		&lorenzd,
		"lorenzd --engine cpu:scalar --threshold 7 --threshold16 9 --timeout 1234 --jobs 3 --job-size 8192");
	require(process_says(&lorenzd, "agrees with the kernel"));
	require(process_says(&lorenzd, "serving"));
	status = module_status();
	require(status.attached && !strcmp(status.engine, "cpu: scalar"));
	require(status.threshold == 7 && status.threshold16 == 9);
	require(status.timeout_ms == 1234 && status.max_jobs == 3);
	require(status.max_bytes == 8192 && status.max_lanes == 16);
	require(process_exits(&lorenzd, SIGINT, STATUS_OK));
	return !module_status().attached;
}

static bool refuses(const char *command, const char *why, int exit_status)
{
	process_start(&lorenzd, command);
	require(process_says(&lorenzd, why));
	require(process_exits(&lorenzd, 0, exit_status));
	return !strstr(lorenzd.log, "serving");
}

static bool refuses_wrong_text(void)
{
	return refuses("FAULT=text lorenzd-faulty" CPU_OPTIONS,
		       "disagrees with lorenz-", STATUS_MISMATCH) &&
	       !strstr(lorenzd.log, "-batch") && !strstr(lorenzd.log, "-wait");
}

static bool serves_without_af_alg(void)
{
	process_start(&lorenzd, "NO_AF_ALG=1 lorenzd-faulty" CPU_OPTIONS);
	return process_says(&lorenzd, "no AF_ALG") &&
	       process_says(&lorenzd, "agrees with the built-in vectors") &&
	       process_says(&lorenzd, "serving");
}

static bool measures(const char *command, const char *verdict, u32 threshold)
{
	process_start(&lorenzd, command);
	require(process_says(&lorenzd, verdict));
	require(process_says(&lorenzd, "serving"));
	return module_status().threshold == threshold &&
	       module_status().threshold16 == threshold;
}

static bool measures_job_size(void)
{
	process_start(&lorenzd,
		      "FAULT=slow lorenzd-faulty --engine cpu --threshold 1");
	require(process_says(&lorenzd, "jobs of up to 4096 bytes"));
	require(process_says(&lorenzd, "serving"));
	return module_status().max_bytes == 4096 &&
	       module_status().max_lanes == 8;
}

static void read_proc(char *text, size_t size, const char *path)
{
	FILE *file = fopen(path, "re");

	text[file ? fread(text, 1, size - 1, file) : 0] = '\0';
	if (file)
		fclose(file);
}

static unsigned long number_after(const char *text, const char *label)
{
	text = strstr(text, label);
	return text ? strtoul(text + strlen(label), NULL, 10) : 0;
}

static bool is_flusher(const char *stat_path)
{
	char text[1024], *rest = text, *field = NULL;

	read_proc(text, sizeof(text), stat_path);
	for (int i = 0; i < 9; i++)
		field = strsep(&rest, " ");
	return field && (strtoul(field, NULL, 10) & IO_FLUSHER_FLAGS) ==
				IO_FLUSHER_FLAGS;
}

static bool cannot_wait_on_disk(void)
{
	char path[64], text[4096];
	bool flushers;
	glob_t tasks;

	process_start(&lorenzd, "lorenzd" CPU_OPTIONS " --threads 2");
	require(process_says(&lorenzd, "serving"));
	snprintf(path, sizeof(path), "/proc/%d/status", lorenzd.pid);
	read_proc(text, sizeof(text), path);
	/* All is locked but the kernel's own few pages, such as the vDSO. */
	require(number_after(text, "VmLck:") > 0);
	require(number_after(text, "VmSize:") - number_after(text, "VmLck:") <
		100);

	snprintf(path, sizeof(path), "/proc/%d/task/*/stat", lorenzd.pid);
	require(!glob(path, 0, NULL, &tasks));
	flushers = tasks.gl_pathc >= 2;
	for (size_t i = 0; i < tasks.gl_pathc; i++)
		flushers &= is_flusher(tasks.gl_pathv[i]);
	globfree(&tasks);
	return flushers && !is_flusher("/proc/self/stat");
}

static bool dumps_core(const char *command, const char *ready)
{
	process_start(&lorenzd, command);
	return process_says(&lorenzd, ready) &&
	       WCOREDUMP(process_end(&lorenzd, SIGABRT));
}

static bool dumps_no_core(void)
{
	static const struct rlimit unlimited = { RLIM_INFINITY, RLIM_INFINITY };

	require(!setrlimit(RLIMIT_CORE, &unlimited));
	/* Another program must dump a core, or the test would show nothing. */
	require(dumps_core("sleep 1000", ""));
	unlink("core");
	require(!dumps_core("lorenzd" CPU_OPTIONS, "serving"));
	return !lorenzd.pid;
}

static bool hears(int fd, const char *state)
{
	char heard[32] = "";

	return eventually(recv(fd, heard, sizeof(heard) - 1, MSG_DONTWAIT) >
			  0) &&
	       !strcmp(heard, state);
}

static bool notifies_manager(void)
{
	struct sockaddr_un address = { AF_UNIX, "notify" };
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	bool passed;

	require(!bind(fd, (struct sockaddr *)&address, sizeof(address)));
	process_start(&lorenzd, "NOTIFY_SOCKET=notify lorenzd" CPU_OPTIONS);
	passed = hears(fd, "READY=1") && module_status().attached &&
		 process_exits(&lorenzd, SIGTERM, STATUS_OK) &&
		 hears(fd, "STOPPING=1");
	close(fd);
	unlink(address.sun_path);
	return passed;
}

static bool offloads(void)
{
	bool passed;

	mark_counters();
	load_start();
	passed = eventually(counted(LORENZ_C_OFFLOADED_BATCHES)) &&
		 load_progresses();
	return load_stop() && passed;
}

static bool unload_module(void)
{
	/* A closed socket lets go of its driver a moment later. */
	return eventually(!syscall(SYS_delete_module, "lorenz", O_NONBLOCK));
}

static bool load_module(void)
{
	int fd = open(module_path, O_RDONLY | O_CLOEXEC);
	bool loaded = !syscall(SYS_finit_module, fd, "", 0);

	close(fd);
	return loaded;
}

static bool survives_reload(void)
{
	process_start(&lorenzd, "lorenzd" CPU_OPTIONS);
	require(process_says(&lorenzd, "serving"));
	for (int i = 0; i < (testing_all() ? 2 : 1); i++) {
		require(unload_module());
		require(process_says(&lorenzd, "waiting for it"));
		require(load_module());
		require(process_says(&lorenzd, "agrees with the kernel"));
		require(process_says(&lorenzd, "serving"));
		require(module_status().threshold16 == 1 && offloads());
	}
	require(unload_module());
	require(process_says(&lorenzd, "waiting for it"));
	return process_exits(&lorenzd, SIGTERM, STATUS_OK) && load_module();
}

/* The engine's thread is still waiting when the daemon has left the module. */
static bool stops_when_detached_and_hung(void)
{
	process_start(&lorenzd, "FAULT=hang lorenzd-faulty" CPU_OPTIONS);
	require(process_says(&lorenzd, "serving"));
	set_timeout(100);
	load_start();
	require(process_says(&lorenzd, "hanging") && load_stop());
	require(unload_module() && process_says(&lorenzd, "waiting for it"));
	return process_exits(&lorenzd, SIGTERM, STATUS_OK) && load_module();
}

static void report(bool passed, const char *name)
{
	process_report(&lorenzd, passed, name);
}

static void test_checks(void)
{
	report(refuses_wrong_text(),
	       "a bit that differs from a synchronous driver's stops it");
	report(refuses("FAULT=state lorenzd-faulty" CPU_OPTIONS,
		       "disagrees with lorenz-", STATUS_MISMATCH),
	       "so does a wrong state");
	report(serves_without_af_alg(),
	       "without AF_ALG it checks the built-in vectors, and serves");
	report(refuses("FAULT=text NO_AF_ALG=1 lorenzd-faulty" CPU_OPTIONS,
		       "disagrees with the built-in", STATUS_MISMATCH),
	       "or stops if those differ");
	report(measures("FAULT=fast lorenzd-faulty --engine cpu" TEST_OPTIONS,
			"pays from 1 lanes", 1),
	       "an engine measured as faster gets the work");
	report(measures("FAULT=slow lorenzd-faulty --engine cpu" TEST_OPTIONS,
			"nothing is offloaded", LZ_THRESHOLD_NEVER),
	       "an engine measured as slower gets none");
	report(measures_job_size(), "and takes only the smallest jobs");
}

static void test_privileges(void)
{
	report(refuses("setpriv --bounding-set -sys_admin lorenzd" CPU_OPTIONS,
		       "needs CAP_SYS_ADMIN", STATUS_FAILURE),
	       "it names CAP_SYS_ADMIN when that is missing");
	report(refuses("setpriv --bounding-set -sys_resource lorenzd" CPU_OPTIONS,
		       "CAP_SYS_RESOURCE", STATUS_FAILURE),
	       "it will not serve unless it is an I/O flusher");
	report(refuses("prlimit --memlock=0 setpriv --bounding-set -ipc_lock lorenzd" CPU_OPTIONS,
		       "CAP_IPC_LOCK", STATUS_FAILURE),
	       "nor unless its memory is locked");
	report(cannot_wait_on_disk(),
	       "all memory is locked, and every thread is an I/O flusher");
	report(dumps_no_core(), "it dumps no core");
}

int main(int argc, char **argv)
{
	if (argc != 2)
		return EXIT_FAILURE;
	module_path = argv[1];

	report(options_reach_kernel(), "its options reach the kernel");
	test_checks();
	test_privileges();
	report(notifies_manager(), "it tells systemd when it is ready");
	report(survives_reload(), "it survives reloads of the module");
	report(stops_when_detached_and_hung(),
	       "SIGTERM ends it once the module has gone, though its engine hangs");
	return ktap_finish();
}
