// SPDX-License-Identifier: GPL-2.0-only
/* keygen: a random key file. */
#include <sodium.h>

#include "commands.h"
#include "io/keyfile.h"
#include "io/output.h"

enum status command_keygen(const struct options *options)
{
	const struct output_rules rules = { .force = options->force,
					    .binary = true,
					    .secret = true };
	uint8_t key[KCAPI_ENC_KEY_SIZE];
	struct output output;
	enum status status = output_open(&output, options->output, &rules);

	if (!status) {
		randombytes_buf(key, sizeof(key));
		status = output_write(&output, key, sizeof(key));
		sodium_memzero(key, sizeof(key));
	}
	return output_finish(&output, status);
}
