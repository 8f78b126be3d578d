/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading lines from the controlling terminal without showing them. */
#ifndef CLI_TERMINAL_H
#define CLI_TERMINAL_H

#include "secret/secret.h"

/*
 * Reads into @line, which has @room. From the first question until
 * terminal_release(), the terminal is this program's and its echo is off.
 */
enum status terminal_ask(const char *question, struct secret *line,
			 size_t room);

/*
 * Puts the terminal back, if it was taken. What was typed unseen since the last
 * answer may be the password again, which the shell would run and remember. So
 * only a caller that reads the terminal next may ask to keep it.
 */
void terminal_release(bool keep_typed);

/* Likewise, in a signal handler. */
void terminal_abandon(void);

#endif
