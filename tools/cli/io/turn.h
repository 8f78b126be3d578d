/* SPDX-License-Identifier: GPL-2.0-only */
/* Sharing the terminal with the rest of a pipeline. */
#ifndef CLI_TURN_H
#define CLI_TURN_H

/* @terminal is /dev/tty, open for writing. The turn lasts until it is closed. */
void wait_for_turn(int terminal);

#endif
