// SPDX-License-Identifier: GPL-2.0-only
/* Reads Netpbm's PBM, PGM and PPM, as text (P1 to P3) or binary (P4 to P6). */
#include <ctype.h>

#include "image/image.h"

#define MAX_DEPTH 65535
#define MAX_NUMBER 99999999

struct reader {
	const char *path;
	const uint8_t *next, *end;
};

static NORETURN void fail(const struct reader *reader, const char *why)
{
	die("%s: damaged PBM, PGM or PPM: %s", reader->path, why);
}

static uint8_t take_byte(struct reader *reader)
{
	if (reader->next == reader->end)
		fail(reader, "the file ends early");
	return *reader->next++;
}

/* A comment counts as the line end that closes it. */
static uint8_t take_character(struct reader *reader)
{
	uint8_t character = take_byte(reader);

	if (character == '#')
		while (character != '\n' && character != '\r')
			character = take_byte(reader);
	return character;
}

static uint8_t take_visible(struct reader *reader)
{
	uint8_t character;

	do {
		character = take_character(reader);
	} while (isspace(character));
	return character;
}

/* Takes the one space after the number too, as binary samples follow that. */
static size_t take_number(struct reader *reader)
{
	uint8_t character = take_visible(reader);
	size_t number = 0;

	while (isdigit(character)) {
		if (number > MAX_NUMBER)
			fail(reader, "a number is too large");
		number = 10 * number + character - '0';
		if (reader->next == reader->end)
			return number;
		character = take_character(reader);
	}
	if (!isspace(character))
		fail(reader, "expected a whole number");
	return number;
}

static size_t take_binary(struct reader *reader, size_t depth)
{
	size_t first = take_byte(reader);

	return depth > 255 ? first << 8 | take_byte(reader) : first;
}

/* In a bitmap 1 is black, digits need no spaces, and a binary row fills bytes. */
static size_t take_bit(struct reader *reader, bool binary, size_t x)
{
	uint8_t digit;

	if (binary) {
		if (x % 8 == 0)
			take_byte(reader);
		return !packed_sample(reader->next - 1, x % 8, 1);
	}
	digit = take_visible(reader);
	if (digit != '0' && digit != '1')
		fail(reader, "expected 0 or 1");
	return digit == '0';
}

/* A header written on Windows has one byte more than the format allows. */
static void skip_lf_of_crlf(struct reader *reader, size_t samples_size)
{
	if ((size_t)(reader->end - reader->next) == samples_size + 1 &&
	    reader->next[-1] == '\r' && reader->next[0] == '\n')
		reader->next++;
}

/* A file may hold more pictures. Anything else means a wrong header. */
static void check_end(struct reader *reader, bool binary)
{
	while (reader->next < reader->end && isspace(*reader->next))
		reader->next++;
	if (reader->next < reader->end && *reader->next != 'P' &&
	    (binary || *reader->next != '#'))
		fail(reader, "there are more samples than the header says");
}

void decode_pnm(struct image *image, const char *path, struct bytes file)
{
	struct reader reader = { path, file.data + 2, file.data + file.size };
	bool colour = file.data[1] == '3' || file.data[1] == '6';
	bool bitmap = file.data[1] == '1' || file.data[1] == '4';
	bool binary = file.data[1] >= '4';
	size_t width = take_number(&reader);
	size_t height = take_number(&reader);
	size_t depth = bitmap ? 1 : take_number(&reader);

	image_check_size(path, width, height);
	if (!depth || depth > MAX_DEPTH)
		fail(&reader, "the maximum value must be 1 to 65535");

	image_allocate(image, width, height, colour ? 3 : 1, depth);
	if (binary)
		skip_lf_of_crlf(&reader, bitmap ? divide_up(width, 8) * height :
						  image_size(image));
	for (size_t i = 0; i < image_samples(image); i++) {
		size_t sample = bitmap ? take_bit(&reader, binary, i % width) :
				binary ? take_binary(&reader, depth) :
					 take_number(&reader);

		if (sample > depth)
			fail(&reader, "a sample is above the maximum value");
		image_set(image, i, sample);
	}
	check_end(&reader, binary);
	if (reader.next < reader.end && *reader.next == 'P')
		image_note_loss(image, FIRST_PICTURE_NOTE);
}
