/* SPDX-License-Identifier: GPL-2.0-only */
/* Messages on standard error, and the two ways to fail. */
#ifndef LAB_ERRORS_H
#define LAB_ERRORS_H

#include "basics.h"

NORETURN void die(const char *format, ...) PRINTF_LIKE(1);
NORETURN void die_usage(const char *format, ...) PRINTF_LIKE(1);
void notice(const char *format, ...) PRINTF_LIKE(1);

#endif
