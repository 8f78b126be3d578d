/* SPDX-License-Identifier: GPL-2.0-only */
/* lorenz-lab recover. */
#ifndef LAB_RECOVER_COMMAND_H
#define LAB_RECOVER_COMMAND_H

#include "commands/options.h"

void recover_command(const struct options *options);

#endif
