/* SPDX-License-Identifier: GPL-2.0-only */
/* Clients that keep the module's queue busy, and check every byte. */
#ifndef TEST_LOAD_H
#define TEST_LOAD_H

#include <stdbool.h>

void load_start(void);

/* Clients begin no request while held, which leaves the CPU to others. */
void load_hold(bool hold);

/* Waits until each client has finished a request that it began after now. */
bool load_progresses(void);

/* Whether every request ended, with the right bytes. */
bool load_stop(void);

/* Makes requests in this thread, for a process that is going to be killed. */
_Noreturn void load_until_killed(void);

#endif
