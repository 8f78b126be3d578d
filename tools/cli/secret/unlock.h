/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Finding a container's keys. A secret that does not match is tried in the
 * other forms that it may have had when the container was made.
 */
#ifndef CLI_UNLOCK_H
#define CLI_UNLOCK_H

#include "format/container.h"
#include "secret.h"

/* All three give STATUS_WRONG_KEY without reporting it. */
enum status unlock_exactly(struct container_keys *keys,
			   const struct header *header,
			   const struct secret *secret);

/* As given, then in NFC and NFD where those differ. */
enum status unlock_with_password(struct container_keys *keys,
				 const struct header *header,
				 const struct secret *password);

/*
 * As given, then with other line ends and byte-order marks. If one of those
 * matches, and @key_name is not NULL, a warning says which.
 */
enum status unlock_with_key(struct container_keys *keys,
			    const struct header *header,
			    const struct secret *key, const char *key_name);

#endif
