/* SPDX-License-Identifier: GPL-2.0-only */
/* The command line. */
#ifndef LAB_OPTIONS_H
#define LAB_OPTIONS_H

#include "ciphers/cipher.h"

/* What was not given is NULL or 0. */
struct options {
	const char *cipher, *text, *image, *output, *key_file, *answers;
	uint8_t iv[LORENZ_IV_SIZE];
	uint64_t bytes, states, seed, threads, messages;
	bool force, quiet, ask, drop_alpha;
	/* The level of the verdicts. main() sets its default. */
	double alpha;
	bool iv_given;
	/* The arguments after the command that are not options. */
	char **operands;
	size_t operand_count;
	uint64_t keys, key_size;
	bool reach;
	struct lorenz_engine *engine;
};

struct command {
	const char *name;
	/* The codes, in options.c, of the options that it takes. */
	const char *options;
	void (*run)(const struct options *options);
	size_t most_operands;
};

/*
 * Returns one of @commands, which end with an empty one. Wrong usage, --help
 * and --version end the program.
 */
const struct command *options_parse(struct options *options, int argc,
				    char **argv, const struct command *commands,
				    const char *help);

#endif
