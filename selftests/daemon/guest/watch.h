/* SPDX-License-Identifier: GPL-2.0-only */
/* Watching the module from a test. */
#ifndef TEST_WATCH_H
#define TEST_WATCH_H

#include <time.h>

#include "kernel/kernel.h"
#include "ktap.h"

/*
 * Returns the seconds after which a wait is a hang. $VM_SLOWDOWN multiplies
 * them.
 */
int patience(void);

/* Whether $ALL asks for the slow and repetitive cases too. */
bool testing_all(void);

/* Ends the test function as failed, and says where. */
#define require(condition)                                                   \
	do {                                                                 \
		if (!(condition)) {                                          \
			ktap_note("%s:%d: not true: %s", __FILE__, __LINE__, \
				  #condition);                               \
			return false;                                        \
		}                                                            \
	} while (0)

#define eventually(condition)                               \
	({                                                  \
		time_t deadline_ = time(NULL) + patience(); \
		bool met_;                                  \
		do {                                        \
			met_ = (condition);                 \
		} while (!met_ && pause_before(deadline_)); \
		met_;                                       \
	})

/* Sleeps a moment; false once @deadline has passed. */
bool pause_before(time_t deadline);

/* Ends the program with lorenz_error(), if @err is not 0. */
void must(int err);

struct lz_status module_status(void);
void set_timeout(u32 milliseconds);

/* counted() gives how much a counter has grown since mark_counters(). */
void mark_counters(void);
u64 counted(enum lorenz_nl_counter counter);

#endif
