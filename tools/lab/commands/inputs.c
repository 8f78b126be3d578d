// SPDX-License-Identifier: GPL-2.0-only
/* Reads or generates the experiments' text, image, key and cipher. */
#include <sodium.h>
#include <strings.h>

#include "commands/commands.h"

#define TEXT_SIZE (128 * KIB)
#define ZIPF_SHIFT 4
#define IMAGE_WIDTH 320
#define IMAGE_HEIGHT 240
#define TRACE_DT 0.0005
#define TRACE_STEPS 50000
#define INK 20
#define MAX_TEXT_SIZE (256 * MIB)

/* The commonest words come first. */
static const char *const words[] = {
	"the",	  "and",     "of",	 "a",	    "to",      "I",
	"in",	  "was",     "that",	 "it",	    "he",      "you",
	"his",	  "with",    "for",	 "had",	    "we",      "my",
	"upon",	  "there,",  "which",	 "very",    "been",    "said.\n",
	"could",  "little",  "before",	 "Then",    "door,",   "night.\n",
	"window", "morning", "question", "quickly", "judge",   "Mr.",
	"letter", "moment;", "London",	 "puzzle",  "exactly", "\"Why?\"\n",
};

/* Draws words at random, with about the frequencies of Zipf's law. */
static struct bytes generate_text(void)
{
	struct bytes text = { allocate(TEXT_SIZE, 1), 0 };
	const size_t count = ARRAY_SIZE(words);

	while (text.size < TEXT_SIZE) {
		size_t rank = ZIPF_SHIFT *
			      expm1(random_between(0, log1p((double)count /
							    ZIPF_SHIFT)));
		const char *word = words[min_size(rank, count - 1)];

		while (*word && text.size < TEXT_SIZE)
			text.data[text.size++] = *word++;
		if (text.size < TEXT_SIZE && word[-1] != '\n')
			text.data[text.size++] = ' ';
	}
	return text;
}

/* Draws the attractor, in ink on a shaded ground. */
static struct image generate_image(void)
{
	struct image image = image_new(IMAGE_WIDTH, IMAGE_HEIGHT, 1);
	double r[3] = USUAL_START;

	for (size_t y = 0; y < IMAGE_HEIGHT; y++)
		for (size_t x = 0; x < IMAGE_WIDTH; x++)
			image.samples[y * IMAGE_WIDTH + x] = 245 - x / 8 -
							     y / 4;
	for (int step = 0; step < TRACE_STEPS; step++) {
		size_t x = IMAGE_WIDTH * (0.5 + r[0] / 44);
		size_t y = IMAGE_HEIGHT * (1 - r[2] / 52);

		for (size_t row = y; row < y + 2; row++)
			if (x < IMAGE_WIDTH - 1 && row < IMAGE_HEIGHT)
				memset(&image.samples[row * IMAGE_WIDTH + x],
				       INK, 2);
		euler_step(r, TRACE_DT);
	}
	return image;
}

struct bytes input_text(const struct options *options)
{
	if (!options->text)
		return generate_text();
	return read_file(options->text, MAX_TEXT_SIZE);
}

struct image input_image(const struct options *options)
{
	struct image image;

	if (!options->image)
		return generate_image();
	image = image_read(options->image);
	image_to_8_bits(&image);
	image_remove_alpha(&image, true);
	image_choose_colours(&image, false);
	return image;
}

void input_keying(const struct options *options, struct keying *keying)
{
	struct bytes key;

	*keying = paper_keying;
	memcpy(keying->iv, options->iv, sizeof(keying->iv));
	if (!options->key_file)
		return;
	key = read_file(options->key_file, LORENZ_MAX_KEY_SIZE);
	memcpy(keying->key, key.data, key.size);
	keying->key_size = key.size;
	sodium_memzero(key.data, key.size);
	free(key.data);
}

const char *key_name(const struct options *options)
{
	return options->key_file ? "your key" : "the password " PASSWORD;
}

const char *iv_name(const struct options *options)
{
	return options->iv_given ? "your IV" : "the zero IV";
}

struct cipher named_cipher(const struct options *options, const char *name)
{
	struct lorenz_variant variant;

	if (lorenz_variant_parse(&variant, name))
		die_usage("%s", lorenz_error());
	return cipher_of(options->engine, variant.steps, variant.segmented);
}

struct cipher variant_or_control(const struct options *options,
				 const char *name)
{
	if (!strcasecmp(name, chacha20.name))
		return chacha20;
	return named_cipher(options, name);
}
