// SPDX-License-Identifier: GPL-2.0-only
/*
 * The daemon as a process: its log, its signals, and the settings that keep
 * secrets off disks and the daemon from waiting on a disk that it serves.
 */
#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "daemon.h"

/* Stacks are locked whole, and the usual 8 MiB adds up over many cores. */
#define THREAD_STACK_SIZE MIB

void log_line(const char *format, ...)
{
	char line[768];
	va_list args;

	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	fprintf(stderr, "lorenzd: %s\n", line);
}

/* This is sd_notify(3), which is not worth locking libsystemd into memory for. */
void notify_manager(const char *state)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	const char *path = getenv("NOTIFY_SOCKET");
	size_t size = path ? strlen(path) : 0;
	int fd;

	if (!size || size >= sizeof(address.sun_path))
		return;
	memcpy(address.sun_path, path, size);
	if (path[0] == '@')
		address.sun_path[0] = '\0';
	fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return;
	sendto(fd, state, strlen(state), MSG_NOSIGNAL,
	       (struct sockaddr *)&address,
	       offsetof(struct sockaddr_un, sun_path) + size);
	close(fd);
}

static sigset_t stop_signals(void)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, SIGTERM);
	sigaddset(&set, SIGINT);
	return set;
}

void hold_signals(bool hold)
{
	sigset_t set = stop_signals();

	pthread_sigmask(hold ? SIG_BLOCK : SIG_UNBLOCK, &set, NULL);
}

static void quit(int number)
{
	_exit(STATUS_OK);
}

int catch_signals(void)
{
	sigset_t set = stop_signals();

	/* A log reader that goes away must not take the daemon with it. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGTERM, quit);
	signal(SIGINT, quit);
	signal(SIGALRM, quit);
	hold_signals(false);
	return signalfd(-1, &set, SFD_CLOEXEC);
}

static void shrink_thread_stacks(void)
{
	pthread_attr_t attr;

	pthread_attr_init(&attr);
	pthread_attr_setstacksize(&attr, THREAD_STACK_SIZE);
	pthread_setattr_default_np(&attr);
	pthread_attr_destroy(&attr);
}

/* protect_finish() reports any failure, so a missing GPU is told of first. */
void protect_begin(void)
{
	static const struct rlimit no_core = { 0, 0 };

	/* The limit on core files alone does not stop a dump into a pipe. */
	prctl(PR_SET_DUMPABLE, 0, 0, 0, 0);
	setrlimit(RLIMIT_CORE, &no_core);
	/* An I/O flusher's allocations never wait for write-back. */
	prctl(PR_SET_IO_FLUSHER, 1, 0, 0, 0);
	shrink_thread_stacks();
}

bool protect_finish(void)
{
	if (prctl(PR_GET_DUMPABLE, 0, 0, 0, 0) != 0) {
		log_line("cannot turn core dumps off");
		return false;
	}
	if (prctl(PR_GET_IO_FLUSHER, 0, 0, 0, 0) != 1) {
		log_line(
			"cannot become an I/O flusher: run as root, or with CAP_SYS_RESOURCE");
		return false;
	}
	if (mlockall(MCL_CURRENT | MCL_FUTURE)) {
		log_line(
			"cannot lock memory (%s): run as root, or with CAP_IPC_LOCK",
			strerror(errno));
		return false;
	}
	return true;
}
