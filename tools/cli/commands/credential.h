/* SPDX-License-Identifier: GPL-2.0-only */
/* Where a secret comes from: a key file, a password file or the terminal. */
#ifndef CLI_CREDENTIAL_H
#define CLI_CREDENTIAL_H

#include "io/keyfile.h"
#include "options.h"

/* Zeroed to begin with, which stands for the terminal. */
struct credential {
	struct file file; /* has a name only if it was given */
	bool is_key, quiet;
	struct secret secret;
};

/* Opens the file, if one is named. It may not be @input. */
enum status credential_open(struct credential *credential,
			    const struct secret_source *source,
			    const struct file *input, bool quiet);
void credential_close(struct credential *credential);

static inline enum key_kind credential_kind(const struct credential *credential)
{
	return credential->is_key ? KEY_FILE : KEY_PASSWORD;
}

/* Reads the file, if any. It is a step of its own, to come before prompts. */
enum status credential_load(struct credential *credential);

/*
 * These find the keys of the container @name, and then wipe the secret. They
 * may prompt, so terminal_release() follows.
 */
enum status credential_unlock(struct credential *credential,
			      struct container_keys *keys,
			      const struct header *header, const char *name);
enum status credential_seal(struct credential *credential,
			    struct container_keys *keys, struct header *header,
			    const char *name);

#endif
