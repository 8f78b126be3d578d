// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>

#include "base/printable.h"
#include "commands/misuse.h"
#include "measure/misuse.h"
#include "page/page.h"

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
