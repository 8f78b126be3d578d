/* SPDX-License-Identifier: GPL-2.0-only */
/* Everything that is written to standard error. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "basics.h"
#include "format/status.h"

/* Sends what report() is given to standard error. */
void report_init(void);

/* Reports errno as "cannot VERB NAME: reason". */
void report_errno(const char *verb, const char *name);
#define fail_errno(verb, name) (report_errno(verb, name), STATUS_SYSTEM)

/* A line on the terminal that the next one, or any report, replaces. */
void transient_show(const char *line);

/* Safe in a signal handler. */
void transient_erase(void);

#endif
