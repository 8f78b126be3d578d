/* SPDX-License-Identifier: GPL-2.0-only */
/* The commands, their options, and what they share. */
#ifndef LAB_COMMANDS_H
#define LAB_COMMANDS_H

#include "measure/measure.h"
#include "page/page.h"

/* The command line. */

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

/* The commands. */

void report_command(const struct options *options);
void findings_command(const struct options *options);
void bias_command(const struct options *options);
void compare_command(const struct options *options);
void image_command(const struct options *options);
void stream_command(const struct options *options);
void recover_command(const struct options *options);

/* What the experiments run on: the user's choices, or defaults. */

/* Without --text or --image, they generate one. The image is 8-bit grey or RGB. */
struct bytes input_text(const struct options *options);
struct image input_image(const struct options *options);

/* The defaults are the paper's password and the zero IV. */
void input_keying(const struct options *options, struct keying *keying);

/* What the page calls them. It never shows a key from a file. */
const char *key_name(const struct options *options);
const char *iv_name(const struct options *options);

/* A variant, or the control; any other name is a usage error. */
struct cipher variant_or_control(const struct options *options,
				 const char *name);

/* What the commands that make a page have in common. */

/* The variant called @name; any other name is a usage error. */
struct cipher named_cipher(const struct options *options, const char *name);

/* Call it once the inputs are read, so that a bad one leaves nothing behind. */
void begin_results(const struct options *options, const char *command,
		   const char *title);

/* Says what reading changed in a plain image and any cipher images, if anything. */
void put_image_changes(const struct image *images, size_t count);

/* Ends the page's body with what is needed to repeat the run. */
void describe_run(const struct options *options, const char *cipher);

/* Tampering and IV reuse on each of some ciphers, as text and a table. */

void put_tampering(const struct cipher *ciphers, size_t count);
void put_iv_reuse(const struct cipher *ciphers, size_t count);

#endif
