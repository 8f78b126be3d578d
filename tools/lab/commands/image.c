// SPDX-License-Identifier: GPL-2.0-only
/*
 * The image command: a picture to a PNG of its ciphertext, and back. The bytes
 * of all samples, alpha too, are one message. A label in the PNG keeps the
 * cipher's name and the IV.
 */
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/errors.h"
#include "base/files.h"
#include "base/memory.h"
#include "base/progress.h"
#include "commands/commands.h"
#include "commands/inputs.h"
#include "image/formats/formats.h"
#include "image/read.h"

#define LABEL_START "format=1 cipher="
#define IV_DIGITS (2 * LORENZ_IV_SIZE)

static void write_label(char label[LABEL_SIZE], const char *name,
			const uint8_t iv[LORENZ_IV_SIZE])
{
	char hex[IV_DIGITS + 1];

	snprintf(label, LABEL_SIZE, LABEL_START "%s iv=%s", name,
		 sodium_bin2hex(hex, sizeof(hex), iv, LORENZ_IV_SIZE));
}

static bool read_label(const char *label, char name[LORENZ_NAME_SIZE],
		       uint8_t iv[LORENZ_IV_SIZE])
{
	struct lorenz_variant variant;
	char hex[IV_DIGITS + 2];

	return sscanf(label, LABEL_START "%15s iv=%65s", name, hex) == 2 &&
	       strlen(hex) == (size_t)IV_DIGITS &&
	       !sodium_hex2bin(iv, LORENZ_IV_SIZE, hex, strlen(hex), NULL, NULL,
			       NULL) &&
	       (!strcmp(name, chacha20.name) ||
		!lorenz_variant_parse(&variant, name));
}

/* Options overrule the label, so that a wrong IV or cipher can be tried. */
static struct cipher labelled_cipher(const struct options *options,
				     const char *path, const char *label,
				     uint8_t iv[LORENZ_IV_SIZE])
{
	char name[LORENZ_NAME_SIZE];
	uint8_t labelled_iv[LORENZ_IV_SIZE];

	if (read_label(label, name, labelled_iv)) {
		if (!options->iv_given)
			memcpy(iv, labelled_iv, LORENZ_IV_SIZE);
		return variant_or_control(options, options->cipher ?: name);
	}
	if (*label && !(options->cipher && options->iv_given))
		die("%s: its label is damaged, or from a newer lorenz-lab: give -c and --iv",
		    path);
	if (!options->cipher)
		die("%s: it has no label from 'lorenz-lab image encrypt': give -c, and --iv unless that was zero",
		    path);
	return variant_or_control(options, options->cipher);
}

static bool wants_decryption(const struct options *options)
{
	const char *verb = options->operand_count ? options->operands[0] : "";

	if (strcmp(verb, "encrypt") != 0 && strcmp(verb, "decrypt") != 0)
		die_usage("say 'image encrypt' or 'image decrypt'");
	if (options->operand_count < 2 || !options->output)
		die_usage("image %s needs a picture and -o FILE", verb);
	return !strcmp(verb, "decrypt");
}

void image_command(const struct options *options)
{
	bool decrypt = wants_decryption(options);
	const char *path = options->operands[1];
	struct cipher cipher = variant_or_control(options,
						  options->cipher ?: "lorenz");
	struct message message;
	struct keying keying;
	struct raster raster;
	struct bytes png;

	check_writable(options->output, options->force);
	input_keying(options, &keying);
	raster = raster_read(path);
	/* Ciphertext takes every value of a byte. */
	raster_stretch(&raster);
	notes_tell(&raster.notes, path);
	if (decrypt) {
		cipher = labelled_cipher(options, path, raster.label,
					 keying.iv);
		*raster.label = '\0';
	} else {
		write_label(raster.label, cipher.name, keying.iv);
	}

	progress_stage(decrypt ? "Decrypting" : "Encrypting",
		       raster_size(&raster));
	message = keyed_message(&keying, raster.data, raster.data,
				raster_size(&raster));
	message.decrypt = decrypt;
	cipher.run(&cipher, &message, 1);
	sodium_memzero(&keying, sizeof(keying));

	png = encode_png(&raster, decrypt);
	write_file(options->output, png, options->force);
	if (!options->quiet)
		notice("wrote %s, with %s under %s", options->output,
		       cipher.name, key_name(options));
	free(png.data);
	free(raster.data);
}
