/* SPDX-License-Identifier: GPL-2.0-only */
/* Recognising a container that something on its way took for text. */
#ifndef FORMAT_CHANNEL_H
#define FORMAT_CHANNEL_H

#include <stddef.h>

/*
 * From a file's first bytes: what happened to it, and the cure, as words to
 * follow its name. NULL if it is whole, or is no container at all.
 */
const char *channel_damage(const void *start, size_t size);

#endif
