/* SPDX-License-Identifier: GPL-2.0-only */
/* One function for each command. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "options.h"

enum status command_encrypt(const struct options *options);
enum status command_decrypt(const struct options *options);
enum status command_rekey(const struct options *options);
enum status command_keygen(const struct options *options);
enum status command_info(const struct options *options);
enum status command_status(const struct options *options);
enum status command_check(const struct options *options);

#endif
