/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The container as text: Documentation/container.rst. The writer and the reader
 * begin zeroed, and take their input in pieces of any size.
 */
#ifndef FORMAT_ARMOR_H
#define FORMAT_ARMOR_H

#include "format.h"

#define ARMOR_BEGIN "-----BEGIN LORENZ MESSAGE-----"
#define ARMOR_END "-----END LORENZ MESSAGE-----"
#define ARMOR_END_DIGITS "ENDLORENZMESSAGE"
#define ARMOR_LINE_BYTES 48
#define ARMOR_LINE_DIGITS 64

/* The reader looks this far into its input for the armor's beginning. */
#define MAX_TEXT_BEFORE_ARMOR (1 << 20)

/* This holds what armor_write() of @size bytes and armor_write_end() make. */
#define ARMOR_TEXT_ROOM(size) \
	(((size) / ARMOR_LINE_BYTES + 3) * (ARMOR_LINE_DIGITS + 1))

/* This holds what armor_read() makes of @size bytes. */
#define ARMOR_BYTES_ROOM(size) ((size) + ARMOR_LINE_BYTES)

struct armor_writer {
	bool begun;
	uint8_t line[ARMOR_LINE_BYTES];
	size_t line_size;
};

/* Both give the number of characters that they put in @text. */
size_t armor_write(struct armor_writer *writer, char *text, const void *bytes,
		   size_t size);
size_t armor_write_end(struct armor_writer *writer, char *text);

enum armor_state {
	ARMOR_BEFORE,
	ARMOR_BODY,
	ARMOR_AFTER,
	/* In the states below, the reader has stopped and needs no more input. */
	ARMOR_NOT_FOUND,
	ARMOR_BAD_LENGTH,
	ARMOR_SECOND_MESSAGE,
};

/* This many digits hold a header. */
#define ARMOR_HEADER_DIGITS 172

struct armor_search {
	size_t word_matched, magic_matched, opening_matched, end_matched;
	bool saw_marker, saw_magic, saw_other_start;

	/* These follow the message's copies. Between two, copy_length is 0. */
	unsigned int copies, best_copy;
	uint64_t copy_length, copy_line, best_rank;
	uint64_t plain_digits; /* since anything but digits and layout */

	/* These digits, from the latest magic on, identify a message. */
	char start[ARMOR_HEADER_DIGITS], first_line[ARMOR_LINE_DIGITS];
	size_t start_size;
	struct header header;
};

struct armor_reader {
	enum armor_state state;
	unsigned int wanted_copy; /* copies count from 0 */
	bool wanted_is_quoted; /* it has more than layout among its digits */
	bool text_around; /* there is more to the text than armor and layout */

	/* These fields turn bytes into characters. */
	uint64_t offset;
	enum {
		UNITS_UTF8,
		UNITS_UTF16LE,
		UNITS_UTF16BE
	} units;
	uint64_t latest_bytes;
	uint32_t partial;
	unsigned int bytes_missing;
	bool not_text;

	/* These turn characters into digits. Lines count from 0. */
	uint32_t character;
	uint64_t line;
	unsigned int escape_left;
	char markup_end; /* what closes the open tag or entity, if any */
	char entity[8];

	/* These turn digits into the container. */
	struct armor_search search;
	char digits[ARMOR_LINE_DIGITS + sizeof(ARMOR_END_DIGITS) - 1];
	size_t digit_count;
};

/*
 * Call this before any read, for @reader to take the best copy of the message
 * and not just the first. @text is all of the input, or at least
 * MAX_TEXT_BEFORE_ARMOR of it.
 */
void armor_choose_copy(struct armor_reader *reader, const void *text,
		       size_t size);

/* Gives the number of container bytes that it put in @bytes. */
size_t armor_read(struct armor_reader *reader, uint8_t *bytes, const void *text,
		  size_t size);

static inline bool armor_stopped(const struct armor_reader *reader)
{
	return reader->state > ARMOR_AFTER;
}

/* Tells, once the input has ended, whether it held just one whole message. */
static inline bool armor_complete(const struct armor_reader *reader)
{
	return reader->state == ARMOR_AFTER;
}

/* Reports why @name's armor is not complete, or what was left unread in it. */
enum status armor_check(const struct armor_reader *reader, const char *name);

/* Tells whether @start, a file's first bytes, holds a container in any form. */
bool resembles_container(const void *start, size_t size);

#endif
