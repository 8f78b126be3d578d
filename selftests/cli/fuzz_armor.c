// SPDX-License-Identifier: GPL-2.0-only
/*
 * libFuzzer's target for the armor. Each input is read as text, which must give
 * the same however it is cut up. It is then armored itself, and must come back
 * whole after being wrapped and widened as its own bytes dictate. Buffers have
 * exactly the room that armor.h promises is enough.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "format/armor.h"

#define MAGIC "\x89LORENZ\n"

struct bytes {
	uint8_t *data;
	size_t size;
};

static void require(bool condition)
{
	if (!condition)
		abort();
}

static void append(struct bytes *bytes, const void *data, size_t size)
{
	memcpy(bytes->data + bytes->size, data, size);
	bytes->size += size;
}

static void require_equal(struct bytes a, struct bytes b)
{
	require(a.size == b.size && !memcmp(a.data, b.data, a.size));
}

static struct bytes decode(struct armor_reader *reader, struct bytes text,
			   size_t piece)
{
	struct bytes result = { malloc(text.size + 1) };
	uint8_t *part = malloc(ARMOR_BYTES_ROOM(piece));

	*reader = (struct armor_reader){ 0 };
	armor_choose_copy(reader, text.data, text.size);
	for (size_t at = 0; at < text.size; at += piece)
		append(&result, part,
		       armor_read(reader, part, text.data + at,
				  MIN(piece, text.size - at)));
	free(part);
	return result;
}

static struct bytes encode(struct bytes plain, size_t piece)
{
	struct bytes text = { malloc(ARMOR_TEXT_ROOM(plain.size)) };
	char *part = malloc(ARMOR_TEXT_ROOM(piece));
	struct armor_writer writer = { 0 };

	for (size_t at = 0; at < plain.size; at += piece) {
		size_t size = armor_write(&writer, part, plain.data + at,
					  MIN(piece, plain.size - at));

		if (at + piece >= plain.size)
			size += armor_write_end(&writer, part + size);
		append(&text, part, size);
	}
	free(part);
	return text;
}

/* Breaks lines anywhere, even within the markers. */
static struct bytes mangle(struct bytes text, size_t columns, size_t width)
{
	const char *line_break = "\r\n> ";
	size_t room = text.size * (strlen(line_break) + 1);
	struct bytes result = { calloc(room, width) };

	for (size_t i = 0; i < text.size; i++) {
		for (const char *c = line_break; *c && i % columns == 0; c++)
			result.data[width * result.size++] = *c;
		result.data[width * result.size++] = text.data[i];
	}
	result.size *= width;
	return result;
}

static void check_reading(struct bytes text, size_t piece)
{
	struct armor_reader reader, other;
	struct bytes at_once = decode(&reader, text, text.size);
	struct bytes in_pieces = decode(&other, text, piece);
	struct header header;

	require(reader.state == other.state);
	require_equal(at_once, in_pieces);
	if (!armor_check(&reader, "input") &&
	    !header_check(&header, at_once.data, at_once.size, ""))
		require(resembles_container(text.data, text.size));
	free(at_once.data);
	free(in_pieces.data);
}

static void check_round_trip(struct bytes tail, size_t piece)
{
	struct bytes plain = { malloc(strlen(MAGIC) + tail.size) };
	struct bytes text, mangled, back;
	struct armor_reader reader;

	append(&plain, MAGIC, strlen(MAGIC));
	append(&plain, tail.data, tail.size);
	text = encode(plain, piece);
	mangled = mangle(text, 1 + tail.data[0], 1 << tail.size % 3);
	back = decode(&reader, mangled, piece);
	require(armor_complete(&reader) && !reader.text_around);
	require_equal(back, plain);
	free(plain.data);
	free(text.data);
	free(mangled.data);
	free(back.data);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct bytes input = { (uint8_t *)data, size };

	if (size) {
		check_reading(input, 1 + data[size - 1]);
		check_round_trip(input, 1 + data[size / 2]);
	}
	return 0;
}
