/* SPDX-License-Identifier: GPL-2.0-only */
/* The command line. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "lorenz.h"
#include "report.h"

enum command {
	COMMAND_ENCRYPT,
	COMMAND_DECRYPT,
	COMMAND_REKEY,
	COMMAND_KEYGEN,
	COMMAND_INFO,
	COMMAND_STATUS,
	COMMAND_CHECK,
	COMMAND_HELP,
	COMMAND_VERSION,
	COMMAND_COUNT,
};

/* With neither, a password is typed. */
struct secret_source {
	const char *key_file, *password_file;
};

struct options {
	enum command command;
	const char *input, *output, *engine;
	struct secret_source secret, new_secret;
	struct lorenz_variant variant;
	uint8_t iv[LORENZ_IV_SIZE];
	size_t iv_size;
	unsigned int threads, key_length; /* 0 if not given */
	bool variant_given, raw, armor, force, quiet, json;
};

enum status options_parse(struct options *options, int argc, char **argv);

#endif
