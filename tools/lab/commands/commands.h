/* SPDX-License-Identifier: GPL-2.0-only */
/* The commands, their options, and what they share. */
#ifndef LAB_COMMANDS_H
#define LAB_COMMANDS_H

#include "measure/measure.h"
#include "page/page.h"

/* An option that was not given is NULL or 0. */
struct options {
	const char *cipher, *text, *image, *output, *key_file, *answers;
	uint8_t iv[LORENZ_IV_SIZE];
	uint64_t bytes, states, seed, threads, messages;
	bool force, quiet, ask, drop_alpha;
	/* Alpha is the significance level of the verdicts, and has a default. */
	double alpha;
	bool iv_given;
	/* The operands are the arguments after the command that are not options. */
	char **operands;
	size_t operand_count;
	uint64_t keys, key_size;
	bool reach;
	struct lorenz_engine *engine;
};

void report_command(const struct options *options);
void findings_command(const struct options *options);
void bias_command(const struct options *options);
void compare_command(const struct options *options);
void image_command(const struct options *options);
void stream_command(const struct options *options);
void recover_command(const struct options *options);

/* inputs.c gives the experiments the user's choices, or defaults. */

/* These generate what the user did not name. The image is 8-bit grey or RGB. */
struct bytes input_text(const struct options *options);
struct image input_image(const struct options *options);

/* The defaults are the paper's password and the zero IV. */
void input_keying(const struct options *options, struct keying *keying);

/* These name the key and the IV for the page, without showing a key file. */
const char *key_name(const struct options *options);
const char *iv_name(const struct options *options);

/* These find a cipher by name. An unknown name is a usage error. */
struct cipher named_cipher(const struct options *options, const char *name);
struct cipher variant_or_control(const struct options *options,
				 const char *name);

/* results.c has what the commands that make a page share. */

/* Call this once the inputs are read, so that a bad one leaves no files. */
void begin_results(const struct options *options, const char *command,
		   const char *title);

/* Says what reading changed in a plain image and any cipher images, if anything. */
void put_image_changes(const struct image *images, size_t count);

/* Ends the page's body with what is needed to repeat the run. */
void describe_run(const struct options *options, const char *cipher);

/* These try tampering and IV reuse on each cipher, and add text and a table. */

void put_tampering(const struct cipher *ciphers, size_t count);
void put_iv_reuse(const struct cipher *ciphers, size_t count);

#endif
