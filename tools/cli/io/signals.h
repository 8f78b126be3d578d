/* SPDX-License-Identifier: GPL-2.0-only */
/* Tidying up when a signal ends the program. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

void signals_init(void);

#endif
