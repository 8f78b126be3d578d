// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading armor as mail and chat programs leave it. The reader can afford to
 * skip much, since the container inside authenticates every byte.
 */
#include <inttypes.h>
#include <sodium.h>
#include <stdio.h>
#include <string.h>

#include "armor.h"
#include "container.h"

/* The markers without their blanks and dashes, and "\x89LOREN" in base64. */
#define BEGIN_LETTERS "BEGINLORENZMESSAGE"
#define END_LETTERS "ENDLORENZMESSAGE"
#define MAGIC_DIGITS "iUxPUkVO"

/* With the magic, so that prose can mention the marker. */
#define OPENING BEGIN_LETTERS MAGIC_DIGITS

#define NO_CHARACTER 0

static bool is_digit(uint32_t c)
{
	/* Without branches, which random digits would mispredict. */
	return ((c | 0x20) - 'a' < 26) | (c - '/' < 11) | (c == '+');
}

/* White space, visible or not; base64's padding; and mail's quoting. */
static bool is_skipped(uint32_t c)
{
	return c == ' ' || (c >= '\t' && c <= '\r') || c == '=' || c == '>' ||
	       c == 0x85 || c == 0xa0 || c == 0xad ||
	       (c >= 0x2000 && c <= 0x200f) || (c >= 0x2028 && c <= 0x202f) ||
	       c == 0x2060 || c == 0x3000 || c == 0xfeff;
}

/* Word processors replace runs of hyphens. */
static bool is_dash(uint32_t c)
{
	return c == '-' || (c >= 0x2010 && c <= 0x2015) || c == 0x2212;
}

/* Other encodings get through as far as they agree with ASCII. */
static uint32_t next_utf8(struct armor_reader *reader, uint8_t byte)
{
	if (reader->bytes_missing && (byte & 0xc0) == 0x80) {
		reader->partial = reader->partial << 6 | (byte & 0x3f);
		return --reader->bytes_missing ? NO_CHARACTER : reader->partial;
	}
	if (reader->bytes_missing)
		reader->not_text = true;
	reader->bytes_missing = 0;
	if (byte < 0xc0)
		return byte;
	if (byte < 0xf8) {
		reader->bytes_missing = 1 + (byte >= 0xe0) + (byte >= 0xf0);
		reader->partial = byte & (0x3f >> reader->bytes_missing);
	}
	return NO_CHARACTER;
}

/* Zeros give no character, which takes care of UTF-32 and unmarked UTF-16. */
static uint32_t next_character(struct armor_reader *reader, uint8_t byte)
{
	uint8_t previous = reader->previous_byte;
	uint32_t little = byte << 8 | previous, big = previous << 8 | byte;

	reader->previous_byte = byte;
	if (++reader->offset == 2 && (little == 0xfeff || big == 0xfeff))
		reader->units = big == 0xfeff ? UNITS_UTF16BE : UNITS_UTF16LE;
	if (reader->units == UNITS_UTF8)
		return next_utf8(reader, byte);
	if (reader->offset % 2)
		return NO_CHARACTER;
	return reader->units == UNITS_UTF16LE ? little : big;
}

/* Mail in quoted-printable has "=3D" for padding, and "=20" for a blank. */
static bool is_escape_digit(struct armor_reader *reader, uint32_t c)
{
	if (reader->escape_left && (c - '0' < 10 || c - 'A' < 6)) {
		reader->escape_left--;
		return true;
	}
	reader->escape_left = c == '=' ? 2 : 0;
	return false;
}

/* Gives true at the end of @word, whose first letter must not recur in it. */
static bool match(size_t *matched, const char *word, uint32_t c)
{
	if (c == (uint8_t)word[*matched])
		++*matched;
	else
		*matched = c == (uint8_t)word[0];
	if (word[*matched])
		return false;
	*matched = 0;
	return true;
}

static void search(struct armor_reader *reader, uint32_t c)
{
	size_t matched = reader->marker_matched;

	if (c < ' ')
		reader->not_text = true;
	if (c != (uint8_t)OPENING[matched])
		reader->text_around = true;
	if (match(&reader->magic_matched, MAGIC_DIGITS, c))
		reader->saw_magic = true;
	if (matched == strlen(BEGIN_LETTERS))
		reader->saw_marker = true;
	if (!match(&reader->marker_matched, OPENING, c))
		return;

	reader->state = reader->found ? ARMOR_SECOND_MESSAGE : ARMOR_BODY;
	reader->found = true;
	reader->digit_count = strlen(MAGIC_DIGITS);
	memcpy(reader->digits, MAGIC_DIGITS, reader->digit_count);
}

static size_t decode_digits(struct armor_reader *reader, uint8_t *bytes)
{
	size_t count = reader->digit_count, size;

	reader->digit_count = 0;
	if (sodium_base642bin(bytes, ARMOR_LINE_BYTES, reader->digits, count,
			      NULL, &size, NULL,
			      sodium_base64_VARIANT_ORIGINAL_NO_PADDING)) {
		reader->state = ARMOR_BAD_LENGTH;
		return 0;
	}
	return size;
}

/* The last digits wait for the whole marker: a stray dash is not the end. */
static size_t read_end_line(struct armor_reader *reader, uint8_t *bytes,
			    uint32_t c)
{
	if (c != (uint8_t)END_LETTERS[reader->marker_matched]) {
		reader->character = '-';
		reader->state = ARMOR_BAD_CHARACTER;
	} else if (match(&reader->marker_matched, END_LETTERS, c)) {
		reader->state = ARMOR_AFTER;
		return decode_digits(reader, bytes);
	}
	return 0;
}

static size_t read_character(struct armor_reader *reader, uint8_t *bytes,
			     uint32_t c)
{
	reader->line += c == '\r' || (c == '\n' && reader->character != '\r');
	reader->character = c;
	if (is_escape_digit(reader, c))
		return 0;

	if (reader->state == ARMOR_BODY && is_digit(c)) {
		reader->digits[reader->digit_count++] = (char)c;
		if (reader->digit_count == ARMOR_LINE_DIGITS)
			return decode_digits(reader, bytes);
	} else if (is_skipped(c)) {
		return 0;
	} else if (reader->state == ARMOR_BODY) {
		reader->state = is_dash(c) ? ARMOR_END_LINE :
					     ARMOR_BAD_CHARACTER;
	} else if (!is_dash(c)) {
		if (reader->state == ARMOR_END_LINE)
			return read_end_line(reader, bytes, c);
		reader->text_around |= reader->found;
		search(reader, c);
	}
	return 0;
}

size_t armor_read(struct armor_reader *reader, uint8_t *bytes, const void *text,
		  size_t size)
{
	size_t count = 0;

	for (size_t i = 0; i < size && !armor_stopped(reader); i++) {
		uint32_t c = next_character(reader, ((const uint8_t *)text)[i]);

		if (c != NO_CHARACTER)
			count += read_character(reader, bytes + count, c);
		if (!reader->found && reader->offset == MAX_TEXT_BEFORE_ARMOR)
			reader->state = ARMOR_NOT_FOUND;
	}
	return count;
}

static enum status explain_absence(const struct armor_reader *reader,
				   const char *name)
{
	if (reader->saw_magic)
		return fail(
			STATUS_UNSUPPORTED,
			"%s is a container in base64, with no armor's BEGIN line just before it; 'base64 -di' decodes the base64 lines",
			name);
	if (reader->saw_marker)
		return fail(
			STATUS_DAMAGED,
			"%s has damaged armor: no container follows its BEGIN line; copy it again",
			name);
	if (reader->not_text || !reader->text_around)
		return fail(
			STATUS_UNSUPPORTED,
			"%s is not a lorenz container; bare ciphertext needs 'decrypt --raw'",
			name);
	return fail(
		STATUS_UNSUPPORTED,
		"%s is not a lorenz container: it is text, with no line " ARMOR_BEGIN
		"%s",
		name, armor_stopped(reader) ? " in its first MiB" : "");
}

static enum status explain_character(uint32_t c, uint64_t line,
				     const char *name)
{
	char shown[sizeof("U+ffffffff")];

	snprintf(shown, sizeof(shown), c > ' ' && c < 0x7f ? "'%c'" : "U+%04X",
		 (unsigned int)c);
	return fail(STATUS_DAMAGED,
		    "%s has damaged armor: %s does not belong in line %" PRIu64,
		    name, shown, line);
}

enum status armor_check(const struct armor_reader *reader, const char *name)
{
	switch (reader->state) {
	case ARMOR_AFTER:
		return STATUS_OK;
	case ARMOR_BODY:
	case ARMOR_END_LINE:
		return fail(
			STATUS_DAMAGED,
			"%s is truncated: copy all of it, down to " ARMOR_END,
			name);
	case ARMOR_BAD_CHARACTER:
		return explain_character(reader->character, reader->line + 1,
					 name);
	case ARMOR_BAD_LENGTH:
		return fail(
			STATUS_DAMAGED,
			"%s has damaged armor: characters were lost, added or changed; copy it again",
			name);
	case ARMOR_SECOND_MESSAGE:
		return fail(STATUS_DAMAGED,
			    "%s has a second message at line %" PRIu64
			    "; give one at a time",
			    name, reader->line + 1);
	default:
		return explain_absence(reader, name);
	}
}

bool resembles_container(const void *start, size_t size)
{
	uint8_t unused[ARMOR_BYTES_ROOM(1)];
	struct armor_reader reader = { 0 };

	for (size_t i = 0; i < size && !reader.saw_magic; i++)
		armor_read(&reader, unused, (const uint8_t *)start + i, 1);
	return reader.saw_magic ||
	       (size >= sizeof(struct header) && header_is_binary(start, size));
}

enum status armor_unwrap(uint8_t *data, size_t *size, const char *name)
{
	struct armor_reader reader = { 0 };

	if (header_is_binary(data, *size))
		return STATUS_OK;
	/* The bytes never catch up with the text that they come from. */
	*size = armor_read(&reader, data, data, *size);
	return armor_check(&reader, name);
}
