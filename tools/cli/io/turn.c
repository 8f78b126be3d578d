// SPDX-License-Identifier: GPL-2.0-only
/*
 * A terminal has one set of settings. If two programs each save, change and
 * restore them at once, one turns the echo on under the other's prompt, and the
 * other leaves it off. Copies of this command take a lock. Pagers know nothing
 * of that, so they are given time to go first.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "basics.h"
#include "turn.h"

#define WRITER_GRACE_MS 500
#define READER_GRACE_MS 100
#define LOOK_INTERVAL_MS 20
#define MAX_SETTLING_SECONDS 2.0

static bool is_pipe(int fd)
{
	struct stat stat;

	/* The pipes of ksh are sockets. */
	return !fstat(fd, &stat) &&
	       (S_ISFIFO(stat.st_mode) || S_ISSOCK(stat.st_mode));
}

/* Running, or waiting for a disk. */
static bool is_busy(pid_t pid)
{
	char path[sizeof("/proc/-2147483648/stat")], line[128] = "";
	const char *name_end = NULL;
	int fd;

	snprintf(path, sizeof(path), "/proc/%d/stat", pid);
	fd = open(path, O_RDONLY);
	if (fd < 0)
		return false;
	if (read(fd, line, sizeof(line) - 1) > 0)
		name_end = strrchr(line, ')');
	close(fd);
	return name_end &&
	       (!strncmp(name_end, ") R", 3) || !strncmp(name_end, ") D", 3));
}

static bool pipeline_is_busy(void)
{
	DIR *processes = opendir("/proc");
	struct dirent *entry;
	bool busy = false;

	if (!processes)
		return false;
	while (!busy && (entry = readdir(processes))) {
		pid_t pid = strtol(entry->d_name, NULL, 10);

		busy = pid && pid != getpid() && getpgid(pid) == getpgrp() &&
		       is_busy(pid);
	}
	closedir(processes);
	return busy;
}

/* A pager has set up its screen by the time it sleeps, waiting for our text. */
static void let_reader_settle(void)
{
	double deadline = seconds_now() + MAX_SETTLING_SECONDS;

	poll(NULL, 0, READER_GRACE_MS);
	while (pipeline_is_busy() && seconds_now() < deadline)
		poll(NULL, 0, LOOK_INTERVAL_MS);
}

/* So that a pipeline asks from left to right. */
static void let_writer_ask(void)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };

	poll(&input, 1, WRITER_GRACE_MS);
}

/*
 * /dev/tty is one file for all terminals, so each job locks a byte of its own.
 * Anyone can lock it, so only a holder from this job is waited for.
 */
static void lock_for_job(int terminal)
{
	struct flock wanted = { .l_type = F_WRLCK,
				.l_start = getpgrp(),
				.l_len = 1 };
	struct flock held = wanted;

	if (!fcntl(terminal, F_GETLK, &held) &&
	    (held.l_type == F_UNLCK ||
	     (held.l_pid > 0 && getpgid(held.l_pid) == getpgrp())))
		TEMP_FAILURE_RETRY(fcntl(terminal, F_SETLKW, &wanted));
}

void wait_for_turn(int terminal)
{
	if (is_pipe(STDIN_FILENO))
		let_writer_ask();
	if (is_pipe(STDOUT_FILENO))
		let_reader_settle();
	lock_for_job(terminal);
}
