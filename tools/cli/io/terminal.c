// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading a line from the terminal with the echo off, and putting the
 * terminal's settings back whatever happens.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "io.h"

#define WRITER_GRACE_MS 500
#define READER_GRACE_MS 100
#define LOOK_INTERVAL_MS 20
#define MAX_SETTLING_SECONDS 2.0

/* Another program's change to the settings is noticed within this time. */
#define WATCH_INTERVAL_MS 50

static struct {
	int fd;
	struct termios normal, hidden;
	struct sigaction on_stop; /* the action that was there before */
	volatile sig_atomic_t taken;
	const char *volatile question; /* set while it awaits an answer */
} terminal;

static bool is_pipe(int fd)
{
	struct stat stat;

	/* The pipes of ksh are sockets. */
	return !fstat(fd, &stat) &&
	       (S_ISFIFO(stat.st_mode) || S_ISSOCK(stat.st_mode));
}

/* A process is busy if it is running (R), or waiting for a disk (D). */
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

/*
 * /dev/tty is one file for all terminals, so each job locks a byte of its own.
 * Anyone can lock it, so only a holder from this job is waited for.
 */
static void lock_for_job(void)
{
	struct flock wanted = { .l_type = F_WRLCK,
				.l_start = getpgrp(),
				.l_len = 1 };
	struct flock held = wanted;

	if (!fcntl(terminal.fd, F_GETLK, &held) &&
	    (held.l_type == F_UNLCK ||
	     (held.l_pid > 0 && getpgid(held.l_pid) == getpgrp())))
		TEMP_FAILURE_RETRY(fcntl(terminal.fd, F_SETLKW, &wanted));
}

/*
 * A terminal has one set of settings. If two programs each save, change and
 * restore them at once, one turns the echo on under the other's prompt, and the
 * other leaves it off. Copies of this command therefore take a lock, which
 * lasts until the terminal is closed. Pagers know nothing of the lock, so they
 * are given time to go first.
 */
static void wait_for_turn(void)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };

	/* Waiting briefly for input makes a pipeline ask from left to right. */
	if (is_pipe(STDIN_FILENO))
		poll(&input, 1, WRITER_GRACE_MS);
	if (is_pipe(STDOUT_FILENO))
		let_reader_settle();
	lock_for_job();
}

static bool say(const char *text)
{
	return write(terminal.fd, text, strlen(text)) > 0;
}

static bool in_foreground(void)
{
	return tcgetpgrp(terminal.fd) == getpgrp();
}

static bool settings_are_ours(void)
{
	struct termios now;

	return !tcgetattr(terminal.fd, &now) && now.c_lflag & ICANON &&
	       now.c_iflag == terminal.hidden.c_iflag &&
	       now.c_lflag == terminal.hidden.c_lflag;
}

/* Settings that another program has made since are its own to undo. */
static void restore(int when)
{
	if (settings_are_ours())
		tcsetattr(terminal.fd, when, &terminal.normal);
}

void terminal_abandon(void)
{
	/* In the background, the terminal's settings are someone else's. */
	if (!terminal.taken || !in_foreground())
		return;
	/* Flushing keeps half a password from reaching the shell. */
	restore(TCSAFLUSH);
	if (terminal.question)
		say("\n");
}

/* Turns the echo off. Settings that are not ours are saved, to be restored. */
static bool hide(void)
{
	/*
	 * tcdrain() stops a background job until the settings are its own. What
	 * the shell does not count as a job, such as <(...), is never stopped.
	 */
	if (TEMP_FAILURE_RETRY(tcdrain(terminal.fd)) || !in_foreground())
		return false;
	if (settings_are_ours())
		return true;
	if (tcgetattr(terminal.fd, &terminal.normal))
		return false;
	terminal.hidden = terminal.normal;
	terminal.hidden.c_iflag |= ICRNL;
	terminal.hidden.c_lflag |= ICANON | ISIG;
	terminal.hidden.c_lflag &= ~(ECHO | ECHONL);
	/* TCSAFLUSH would drop a password that was typed ahead. */
	return !tcsetattr(terminal.fd, TCSANOW, &terminal.hidden);
}

/*
 * On Ctrl-Z the settings are restored, and then hidden again when the job
 * resumes, since shells do not give a job its settings back.
 */
static void suspend(int number)
{
	const struct sigaction stop = { .sa_handler = SIG_DFL };
	int saved_errno = errno;
	struct sigaction ours;

	terminal_abandon();
	sigaction(number, &stop, &ours);
	raise(number);
	sigaction(number, &ours, NULL);
	if (hide() && terminal.question)
		say(terminal.question);
	errno = saved_errno;
}

static enum status take(void)
{
	const struct sigaction on_stop = {
		.sa_handler = suspend, .sa_flags = SA_RESTART | SA_NODEFER
	};

	terminal.fd = open("/dev/tty", O_RDWR);
	if (terminal.fd < 0)
		return fail(
			STATUS_USAGE,
			"no terminal to ask for a password on; use --password-file or --key-file");
	wait_for_turn();
	terminal.taken = true;
	sigaction(SIGTSTP, &on_stop, &terminal.on_stop);
	return STATUS_OK;
}

/* A program that changes the settings may have wiped the question out too. */
static bool wait_for_line(void)
{
	struct pollfd typed = { .fd = terminal.fd, .events = POLLIN };

	for (;;) {
		bool ready = poll(&typed, 1, WATCH_INTERVAL_MS) > 0;

		if (in_foreground() && settings_are_ours()) {
			if (ready)
				return true;
		} else if (!hide() || !say("\n") || !say(terminal.question)) {
			return false;
		}
	}
}

static bool read_line(struct secret *line, size_t room)
{
	while (line->size < room) {
		ssize_t size;

		if (!wait_for_line())
			return false;
		size = TEMP_FAILURE_RETRY(read(terminal.fd,
					       line->bytes + line->size,
					       room - line->size));
		if (size < 0)
			return false;
		line->size += size;
		if (!size || line->bytes[line->size - 1] == '\n')
			break;
	}
	return say("\n");
}

static enum status explain_failure(void)
{
	int saved_errno = errno;

	if (tcgetpgrp(terminal.fd) > 0 && !in_foreground())
		return fail(
			STATUS_SYSTEM,
			"cannot ask for a password from the background, as in <(...); use a pipe, --password-file or --key-file");
	errno = saved_errno;
	return fail_errno("prompt on", "the terminal");
}

enum status terminal_ask(const char *question, struct secret *line, size_t room)
{
	enum status status = terminal.taken ? STATUS_OK : take();

	if (status)
		return status;
	terminal.question = question;
	if (!hide() || !say(question) || !read_line(line, room))
		status = explain_failure();
	terminal.question = NULL;
	return status;
}

void terminal_release(bool keep_typed)
{
	if (!terminal.taken)
		return;
	sigaction(SIGTSTP, &terminal.on_stop, NULL);
	restore(keep_typed ? TCSANOW : TCSAFLUSH);
	terminal.taken = false;
	close(terminal.fd);
}
