// SPDX-License-Identifier: GPL-2.0-only
/*
 * The image command: a picture to a PNG of its ciphertext, and back. The bytes
 * of all samples, alpha too, are one message. A label in the PNG keeps the
 * cipher's name and the IV.
 */
#include <sodium.h>

#include "commands/commands.h"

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
	if (names_other_format(options->output))
		die_usage("image %s writes only PNG: end '%s' in .png", verb,
			  options->output);
	return !strcmp(verb, "decrypt");
}

/* Ciphertext is noise in every channel, so any order there is an editor's. */
static void warn_of_editing(const struct image *image, const char *path)
{
	if (image->lossy)
		notice("%s: JPEG has changed its samples, so it will not decrypt to the picture: use the PNG that was first written",
		       path);
	if (image_colours(image) == RGB && !image_has_colour(image))
		notice("%s: it looks like a grey cipher image saved again as RGB, which will not decrypt to the picture: save it as grey",
		       path);
	if (image_has_idle_alpha(image))
		notice("%s: its alpha is opaque, so it was probably added after encryption: add --drop-alpha to leave it out",
		       path);
}

void image_command(const struct options *options)
{
	bool decrypt = wants_decryption(options);
	const char *path = options->operands[1];
	struct cipher cipher = variant_or_control(options,
						  options->cipher ?: "lorenz");
	struct keying keying;
	struct image image;
	struct bytes png;

	check_writable(options->output, options->force);
	input_keying(options, &keying);
	image = image_read(path);
	if (options->drop_alpha)
		image_remove_alpha(&image, false);
	/*
	 * Ciphertext takes every value of a byte, so the picture must allow all
	 * of them.
	 */
	image_stretch(&image);
	image_tell_notes(&image, path);
	if (decrypt) {
		warn_of_editing(&image, path);
		cipher = labelled_cipher(options, path, image.label, keying.iv);
		*image.label = '\0';
	} else {
		if (image_has_idle_alpha(&image))
			notice("%s: its alpha is opaque, and is encrypted too, so the cipher image will be partly transparent: add --drop-alpha to leave it out",
			       path);
		write_label(image.label, cipher.name, keying.iv);
	}

	progress_stage(decrypt ? "Decrypting" : "Encrypting",
		       image_size(&image));
	cipher_run(&cipher, &keying, image.samples, image_size(&image),
		   decrypt);
	sodium_memzero(&keying, sizeof(keying));

	png = encode_png(&image, decrypt);
	write_file(options->output, png, options->force);
	if (!options->quiet)
		notice("wrote %s, with %s under %s", options->output,
		       cipher.name, key_name(options));
	free(png.data);
	free(image.samples);
}
