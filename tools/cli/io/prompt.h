/* SPDX-License-Identifier: GPL-2.0-only */
/* Asking for the password of the file @name. terminal_release() follows. */
#ifndef CLI_PROMPT_H
#define CLI_PROMPT_H

#include "format/container.h"
#include "secret/secret.h"

enum status prompt_to_unlock(struct container_keys *keys,
			     const struct header *header, const char *name);

/* Allocates @password. */
enum status prompt_for_new(struct secret *password, const char *name);

#endif
