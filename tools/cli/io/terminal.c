// SPDX-License-Identifier: GPL-2.0-only
/* The terminal's settings, from turning the echo off to putting it back. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "report.h"
#include "terminal.h"
#include "turn.h"

/* How soon a change to the settings by another program is noticed. */
#define WATCH_INTERVAL_MS 50

static struct {
	int fd;
	struct termios normal, hidden;
	struct sigaction on_stop; /* the action that was there before */
	volatile sig_atomic_t taken;
	const char *volatile question; /* set while it awaits an answer */
} terminal;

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

/* Whatever settings it finds, unless they are ours, are the ones to restore. */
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
	/* Not with a flush: that would drop a password that was typed ahead. */
	return !tcsetattr(terminal.fd, TCSANOW, &terminal.hidden);
}

/* Ctrl-Z: shells do not give a job its terminal settings back. */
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
	wait_for_turn(terminal.fd);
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
