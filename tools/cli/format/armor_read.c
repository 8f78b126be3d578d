// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading armor as mail and chat programs leave it. The rule is that only
 * base64's digits count, in the markers as well as between them. The reader can
 * afford to skip all else, since the container inside authenticates every byte.
 */
#include <inttypes.h>
#include <limits.h>
#include <sodium.h>
#include <string.h>

#include "armor.h"

/* The magic as the last eight bytes read: in a binary container, and in base64. */
#define BINARY_MAGIC 0x894c4f52454e5a0a
#define BASE64_MAGIC 0x69557850556b564f
/* Its first four digits in UTF-16LE. */
#define UTF16_MAGIC 0x6900550078005000

#define NO_CHARACTER 0

static bool is_digit(uint32_t c)
{
	/* Without branches, which random digits would mispredict. */
	return ((c | 0x20) - 'a' < 26) | (c - '/' < 11) | (c == '+');
}

/*
 * What nobody would miss if the armor were written afresh: white space, visible
 * or not, dashes of any kind, base64's padding and mail's quoting.
 */
static bool is_layout(uint32_t c)
{
	return c == ' ' || (c >= '\t' && c <= '\r') || c == '-' || c == '=' ||
	       c == '>' || c == 0x85 || c == 0xa0 || c == 0xad ||
	       (c >= 0x2000 && c <= 0x2015) || (c >= 0x2028 && c <= 0x202f) ||
	       c == 0x2060 || c == 0x2212 || c == 0x3000 || c == 0xfeff;
}

/* Other encodings get through as far as they agree with ASCII. */
static uint32_t next_utf8(struct armor_reader *reader, uint8_t byte)
{
	if (reader->bytes_missing && (byte & 0xc0) == 0x80) {
		reader->partial = reader->partial << 6 | (byte & 0x3f);
		return --reader->bytes_missing ? NO_CHARACTER : reader->partial;
	}
	if (reader->bytes_missing)
		reader->not_text = reader->text_around = true;
	reader->bytes_missing = 0;
	if (byte < 0x80)
		return byte;
	/* A blank in Latin-1 is a letter in other code pages. */
	if (byte < 0xc0 || byte >= 0xf8) {
		reader->text_around = true;
		return byte < 0xc0 ? byte : NO_CHARACTER;
	}
	reader->bytes_missing = 1 + (byte >= 0xe0) + (byte >= 0xf0);
	reader->partial = byte & (0x3f >> reader->bytes_missing);
	return NO_CHARACTER;
}

/* Zeros give no character, which takes care of UTF-32 and unmarked UTF-16. */
static uint32_t next_character(struct armor_reader *reader, uint8_t byte)
{
	uint64_t latest = reader->latest_bytes << 8 | byte;
	uint16_t big = latest, little = big << 8 | big >> 8;

	reader->latest_bytes = latest;
	reader->offset++;
	/* The first byte of a byte-order mark has been taken for text. */
	if ((reader->offset == 2 && (little == 0xfeff || big == 0xfeff)) ||
	    (reader->offset == 4 && latest == 0xfeff)) {
		reader->units = big == 0xfeff ? UNITS_UTF16BE : UNITS_UTF16LE;
		reader->text_around = false;
	}
	/* These are containers that the search through the digits cannot see. */
	if (latest == BINARY_MAGIC ||
	    (latest == BASE64_MAGIC && reader->units != UNITS_UTF8))
		reader->search.saw_other_start = true;
	if (reader->units == UNITS_UTF8)
		return next_utf8(reader, byte);
	/* Nor can it see UTF-16 that is one byte out of step. */
	if (latest == UTF16_MAGIC &&
	    reader->offset % 2 == (reader->units == UNITS_UTF16LE))
		reader->search.saw_other_start = true;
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

static size_t decode_digits(struct armor_reader *reader, uint8_t *bytes,
			    size_t count)
{
	size_t size;

	if (sodium_base642bin(bytes, ARMOR_LINE_BYTES, reader->digits, count,
			      NULL, &size, NULL,
			      sodium_base64_VARIANT_ORIGINAL_NO_PADDING)) {
		reader->state = ARMOR_BAD_LENGTH;
		return 0;
	}
	reader->digit_count -= count;
	memmove(reader->digits, reader->digits + count, reader->digit_count);
	return size;
}

/* The latest digits are held back, since they may be the end marker's. */
static size_t read_body(struct armor_reader *reader, uint8_t *bytes, char digit)
{
	const size_t held = strlen(ARMOR_END_DIGITS);
	size_t count = ++reader->digit_count;

	reader->digits[count - 1] = digit;
	if (digit == ARMOR_END_DIGITS[held - 1] && count >= held &&
	    !memcmp(reader->digits + count - held, ARMOR_END_DIGITS, held)) {
		reader->state = ARMOR_AFTER;
		armor_end_copy(reader);
	} else if (count < sizeof(reader->digits)) {
		return 0;
	}
	return decode_digits(reader, bytes, count - held);
}

/* HTML may spell two of the digits as entities. Gives ';' for any other. */
static uint32_t resolve_entity(const char *entity)
{
	if (strcasestr("&#43;&#x2b;&plus;", entity))
		return '+';
	return strcasestr("&#47;&#x2f;&sol;", entity) ? '/' : ';';
}

/* Notes where HTML's tags and entities end, for their letters are no digits. */
static uint32_t follow_markup(struct armor_reader *reader, uint32_t c)
{
	size_t length;

	if (c == '<' || (c == '&' && reader->markup_end != '>')) {
		reader->markup_end = c == '<' ? '>' : ';';
		memset(reader->entity, 0, sizeof(reader->entity));
	}
	if (!reader->markup_end)
		return c;
	reader->text_around = true;
	length = strlen(reader->entity);
	if (length < sizeof(reader->entity) - 1 && !is_layout(c))
		reader->entity[length] = (char)c;
	if (c != (uint32_t)reader->markup_end)
		return c;
	reader->markup_end = 0;
	reader->search.plain_digits = 0;
	return c == ';' ? resolve_entity(reader->entity) : c;
}

static size_t read_character(struct armor_reader *reader, uint8_t *bytes,
			     uint32_t c)
{
	reader->line += c == '\r' || (c == '\n' && reader->character != '\r');
	reader->character = c;
	if (is_escape_digit(reader, c)) {
		reader->text_around = true;
		return 0;
	}

	if (reader->markup_end || !is_digit(c))
		c = follow_markup(reader, c);
	if (is_digit(c)) {
		bool in_body = reader->state == ARMOR_BODY &&
			       !reader->markup_end;

		/* Past its header, the wanted copy has nothing to search for. */
		if (!in_body || reader->search.start_size < ARMOR_HEADER_DIGITS)
			armor_search(reader, (char)c);
		if (in_body && !armor_stopped(reader))
			return read_body(reader, bytes, (char)c);
	} else if (!is_layout(c)) {
		reader->text_around = true;
		reader->not_text |= c < ' ';
		reader->search.plain_digits = 0;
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
		if (reader->state == ARMOR_BEFORE &&
		    reader->offset == MAX_TEXT_BEFORE_ARMOR)
			reader->state = ARMOR_NOT_FOUND;
	}
	return count;
}

void armor_choose_copy(struct armor_reader *reader, const void *text,
		       size_t size)
{
	struct armor_reader scout = { .wanted_copy = UINT_MAX };
	uint8_t unused;

	armor_read(&scout, &unused, text, size);
	/* A copy that runs on past the limit may yet come to its end. */
	if (scout.state == ARMOR_NOT_FOUND)
		armor_end_copy(&scout);
	/* A cut copy must not be read, or its damage would hide the real fault. */
	if (scout.state == ARMOR_SECOND_MESSAGE && !scout.search.best_rank)
		reader->wanted_copy = UINT_MAX;
	else
		reader->wanted_copy = scout.search.best_copy;
	reader->search.saw_other_start = scout.search.saw_other_start;
	reader->wanted_is_quoted = scout.search.best_rank <
				   MAX_TEXT_BEFORE_ARMOR;
}

static enum status explain_absence(const struct armor_reader *reader,
				   const char *name)
{
	if (reader->search.saw_marker)
		return fail(
			STATUS_DAMAGED,
			"%s has damaged armor: no container follows its BEGIN line; copy it again, with no letters added to its lines",
			name);
	if (reader->search.saw_magic)
		return fail(
			STATUS_UNSUPPORTED,
			"%s is a container in base64, with no armor's BEGIN line; put the base64 between the lines " ARMOR_BEGIN
			" and " ARMOR_END,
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

enum status armor_check(const struct armor_reader *reader, const char *name)
{
	switch (reader->state) {
	case ARMOR_AFTER:
		if (reader->search.saw_other_start)
			report("warning: %s also holds the start of another message, or of a broken copy, which was not read",
			       name);
		return STATUS_OK;
	case ARMOR_BODY:
		return fail(
			STATUS_DAMAGED,
			"%s is truncated: copy all of it, down to " ARMOR_END,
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
			    name, reader->search.copy_line + 1);
	default:
		return explain_absence(reader, name);
	}
}

bool resembles_container(const void *start, size_t size)
{
	uint8_t unused[ARMOR_BYTES_ROOM(1)];
	struct armor_reader reader = { 0 };

	for (size_t i = 0; i < size && !reader.search.saw_magic; i++)
		armor_read(&reader, unused, (const uint8_t *)start + i, 1);
	return reader.search.saw_magic ||
	       (size >= sizeof(struct header) && header_is_binary(start, size));
}
