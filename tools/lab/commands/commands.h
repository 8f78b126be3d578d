/* SPDX-License-Identifier: GPL-2.0-only */
/* The commands. */
#ifndef LAB_COMMANDS_H
#define LAB_COMMANDS_H

#include "commands/options.h"

void report_command(const struct options *options);
void findings_command(const struct options *options);
void bias_command(const struct options *options);
void compare_command(const struct options *options);
void image_command(const struct options *options);
void stream_command(const struct options *options);

#endif
