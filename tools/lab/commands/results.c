// SPDX-License-Identifier: GPL-2.0-only
/* The head of a page, and the sections that several commands share. */
#include <inttypes.h>
#include <signal.h>
#include <sodium.h>

#include "commands/commands.h"

void begin_results(const struct options *options, const char *command,
		   const char *title)
{
	if (options->output) {
		/* The page must be written even if the reader of stdout leaves. */
		signal(SIGPIPE, SIG_IGN);
		figure_check_gnuplot();
		output_begin(options->output, options->force);
	}
	page_begin(command, title);
}

void put_image_changes(const struct image *images, size_t count)
{
	static const char *const names[] = { "Plain image", "Cipher image",
					     "Second cipher image" };
	struct table *table = table_new("image_changes", "Image\tChange");
	size_t rows = 0;

	for (size_t i = 0; i < min_size(count, ARRAY_SIZE(names)); i++)
		for (size_t n = 0; n < images[i].note_count; n++, rows++)
			table_row(table, "%s\t%s", names[i],
				  images[i].notes[n]);
	if (!rows) {
		page_data(table);
		return;
	}
	page_text("What was tested is not quite what the file holds:\n");
	page_table(table);
}

static void add_file(struct table *table, const char *what, const char *path)
{
	char *name;

	if (!path)
		return;
	name = printable(path);
	table_row(table, "%s\t'%s'", what, name);
	free(name);
}

void describe_run(const struct options *options, const char *cipher)
{
	static const char *const compared[] = { "Image", "Cipher image",
						"Second cipher image" };
	struct table *table = table_new("run", "Setting\tValue");
	char iv[2 * LORENZ_IV_SIZE + 1];

	page_section("This run");
	table_row(table, "Program\tlorenz-lab %s", lorenz_version());
	table_row(table, "Cipher\t%s", cipher);
	add_file(table, "Text", options->text);
	add_file(table, "Image", options->image);
	for (size_t i = 0;
	     i < min_size(options->operand_count, ARRAY_SIZE(compared)); i++)
		add_file(table, compared[i], options->operands[i]);
	add_file(table, "Key file", options->key_file);
	if (options->iv_given)
		table_row(table, "IV\t0x%s",
			  sodium_bin2hex(iv, sizeof(iv), options->iv,
					 LORENZ_IV_SIZE));
	if (options->alpha != SIGNIFICANCE)
		table_row(table, "Significance level\t%g", options->alpha);
	table_row(table, "Seed\t%" PRIu64, options->seed);
	table_row(table, "Back end\t%s", lorenz_engine_device(options->engine));
	page_table(table);
	page_text(
		"The paper is Marco, Martinez and Bruno, \"Fast, parallel and secure\n"
		"cryptography algorithm using Lorenz's attractor\", Int. J. Mod. Phys. C\n"
		"21(3), 2010, arXiv:1201.3114. ChaCha20, where it is the control, is libsodium's,\n"
		"keyed with SHA-256(key || IV).\n");
}

#define FIRST_DIFFERENCE 100

void put_tampering(const struct cipher *ciphers, size_t count)
{
	struct table *table = table_new(
		"tampering",
		"Cipher\tFirst byte\tByte 511\tLast byte\tForgery decrypts to");

	page_text(
		"Raw ciphertext has no redundancy, so decrypting never fails. One bit of a\n"
		"%d-byte ciphertext is flipped, and the table counts the bytes that then\n"
		"decrypt wrongly. The forgery changes the last byte of the ciphertext of\n"
		"\"%s\", without the key. Only a MAC stops that, as in the\n"
		"lorenz command's container; ChaCha20 needs one too.\n",
		MISUSE_SIZE, FORGERY_PLAINTEXT);
	for (const struct cipher *cipher = ciphers; count--; cipher++) {
		char forged[sizeof(FORGERY_PLAINTEXT)], *shown;
		size_t first = damaged_bytes(cipher, 0);
		size_t inner = damaged_bytes(cipher, LORENZ_SEGMENT_SIZE - 1);
		size_t last = damaged_bytes(cipher, MISUSE_SIZE - 1);

		forge(cipher, forged);
		shown = printable(forged);
		table_row(table, "%s\t%zu\t%zu\t%zu\t%s", cipher->name, first,
			  inner, last, shown);
		free(shown);
	}
	page_table(table);
}

void put_iv_reuse(const struct cipher *ciphers, size_t count)
{
	struct table *table = table_new(
		"iv_reuse",
		"Cipher\tIV\tEqual prefix\tFirst difference shows\tDifferences that show");

	page_text(
		"Two %d-byte plaintexts agree in their first %d bytes and are unrelated\n"
		"after that. The table says how long their ciphertexts agree, and at how\n"
		"many of the other bytes the ciphertexts differ by just what the plaintexts\n"
		"do; chance gives %.1f. A segmented variant starts afresh every %d bytes,\n"
		"so each segment shows its own prefix and first difference.\n",
		MISUSE_SIZE, FIRST_DIFFERENCE,
		(MISUSE_SIZE - FIRST_DIFFERENCE) / 256.0, LORENZ_SEGMENT_SIZE);
	for (size_t i = 0; i < 2 * count; i++) {
		bool fresh = i >= count;
		const struct cipher *cipher = &ciphers[fresh ? i - count : i];
		struct reuse reuse = reuse_iv(cipher, FIRST_DIFFERENCE, fresh);

		table_row(table, "%s\t%s\t%zu\t%s\t%zu", cipher->name,
			  fresh ? "fresh" : "reused", reuse.common_prefix,
			  reuse.first_difference_shown ? "yes" : "no",
			  reuse.differences_shown);
	}
	page_table(table);
}
