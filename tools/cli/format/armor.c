// SPDX-License-Identifier: GPL-2.0-only
/*
 * Writing armor in its one canonical form, and reading it as mail and chat
 * programs leave it.
 *
 * When reading, only base64's digits count, in the markers as well as between
 * them. The reader can afford to skip all else, since the container inside
 * authenticates every byte. Mail may hold several copies of the message, quoted
 * in part or turned into HTML, of which the best is read. It may also hold
 * another message, which must not be passed over in silence.
 */
#include <inttypes.h>
#include <limits.h>
#include <sodium.h>
#include <string.h>
#include <sys/param.h>

#include "armor.h"

/* These are the digits of the BEGIN line, and of "\x89LOREN" in base64. */
#define ARMOR_BEGIN_DIGITS "BEGINLORENZMESSAGE"
#define ARMOR_MAGIC_DIGITS "iUxPUkVO"

/* A copy opens only if the magic follows, so prose can mention the marker. */
#define OPENING ARMOR_BEGIN_DIGITS ARMOR_MAGIC_DIGITS
#define FIRST_WORD "BEGIN"

/*
 * The last eight bytes read have these values after the magic, in binary and in
 * base64, and after its first four digits in UTF-16LE.
 */
#define BINARY_MAGIC 0x894c4f52454e5a0a
#define BASE64_MAGIC 0x69557850556b564f
#define UTF16_MAGIC 0x6900550078005000

#define NO_CHARACTER 0

static char *write_line(struct armor_writer *writer, char *text)
{
	sodium_bin2base64(text, ARMOR_LINE_DIGITS + 1, writer->line,
			  writer->line_size, sodium_base64_VARIANT_ORIGINAL);
	writer->line_size = 0;
	text += strlen(text);
	*text++ = '\n';
	return text;
}

size_t armor_write(struct armor_writer *writer, char *text, const void *bytes,
		   size_t size)
{
	const uint8_t *next = bytes;
	char *end = text;

	if (!writer->begun)
		end = stpcpy(end, ARMOR_BEGIN "\n");
	writer->begun = true;

	while (size) {
		size_t room = ARMOR_LINE_BYTES - writer->line_size;
		size_t part = MIN(size, room);

		memcpy(writer->line + writer->line_size, next, part);
		writer->line_size += part;
		next += part;
		size -= part;
		if (part == room)
			end = write_line(writer, end);
	}
	return end - text;
}

size_t armor_write_end(struct armor_writer *writer, char *text)
{
	char *end = writer->line_size ? write_line(writer, text) : text;

	return stpcpy(end, ARMOR_END "\n") - text;
}

/*
 * Returns true when @digit completes @word. A match that overlaps a near miss
 * can be overlooked, since a mismatch starts again from the first letter.
 */
static bool match(size_t *matched, const char *word, char digit)
{
	if (digit == word[*matched])
		++*matched;
	else
		*matched = digit == word[0];
	if (word[*matched])
		return false;
	*matched = 0;
	return true;
}

/* First lines that differ show two messages, since they hold the salt. */
static void compare_first_lines(struct armor_search *search)
{
	if (search->first_line[0] &&
	    memcmp(search->first_line, search->start, ARMOR_LINE_DIGITS) != 0)
		search->saw_other_start = true;
	memcpy(search->first_line, search->start, ARMOR_LINE_DIGITS);
}

/*
 * A header that differs is another message's only if its checksum holds.
 * Otherwise it belongs to a mangled copy.
 */
static bool is_second_message(struct armor_search *search)
{
	uint8_t bytes[ARMOR_HEADER_DIGITS / 4 * 3];
	struct header header;

	if (!search->copy_length || search->start_size < ARMOR_HEADER_DIGITS ||
	    sodium_base642bin(bytes, sizeof(bytes), search->start,
			      ARMOR_HEADER_DIGITS, NULL, NULL, NULL,
			      sodium_base64_VARIANT_ORIGINAL))
		return false;
	memcpy(&header, bytes, sizeof(header));
	if (!header_checksum_holds(&header))
		return false;
	if (!search->header.magic[0])
		search->header = header;
	return memcmp(search->header.checksum, header.checksum,
		      sizeof(header.checksum)) != 0;
}

static bool is_plain_copy(const struct armor_search *search)
{
	return search->plain_digits >= search->copy_length;
}

static void begin_start(struct armor_search *search)
{
	search->start_size = strlen(ARMOR_MAGIC_DIGITS);
	memcpy(search->start, ARMOR_MAGIC_DIGITS, search->start_size);
}

static void extend_start(struct armor_reader *reader, char digit)
{
	struct armor_search *search = &reader->search;

	if (!search->start_size || search->start_size == ARMOR_HEADER_DIGITS)
		return;
	search->start[search->start_size++] = digit;
	if (search->start_size == ARMOR_LINE_DIGITS)
		compare_first_lines(search);
	if (is_plain_copy(search) && is_second_message(search))
		reader->state = ARMOR_SECOND_MESSAGE;
}

static void begin_copy(struct armor_reader *reader)
{
	struct armor_search *search = &reader->search;

	begin_start(search);
	search->copy_length = strlen(OPENING);
	search->copy_line = reader->line;
	if (search->copies++ != reader->wanted_copy)
		return;
	reader->state = ARMOR_BODY;
	reader->digit_count = search->start_size;
	memcpy(reader->digits, search->start, reader->digit_count);
}

/*
 * A copy with only layout among its digits is best, and then the longest. A reply
 * may quote an older message, which is thus an error only if no copy is plain.
 */
static void end_copy(struct armor_reader *reader)
{
	struct armor_search *search = &reader->search;
	uint64_t rank = search->copy_length;

	if (reader->wanted_is_quoted && is_second_message(search))
		reader->state = ARMOR_SECOND_MESSAGE;
	if (is_plain_copy(search))
		rank += MAX_TEXT_BEFORE_ARMOR;
	if (search->copy_length && rank > search->best_rank) {
		search->best_rank = rank;
		search->best_copy = search->copies - 1;
	}
	search->copy_length = 0;
}

static void find_markers(struct armor_reader *reader, char digit)
{
	struct armor_search *search = &reader->search;

	extend_start(reader, digit);
	if (search->copy_length)
		search->copy_length++;
	if (match(&search->end_matched, ARMOR_END_DIGITS, digit))
		end_copy(reader);
	if (match(&search->opening_matched, OPENING, digit))
		begin_copy(reader);
	if (search->opening_matched == strlen(ARMOR_BEGIN_DIGITS))
		search->saw_marker = true;
}

static void search_digit(struct armor_reader *reader, char digit)
{
	struct armor_search *search = &reader->search;

	if (reader->state != ARMOR_BODY &&
	    (search->copies || digit != OPENING[search->opening_matched]))
		reader->text_around = true;
	search->plain_digits++;
	if (!reader->markup_end)
		find_markers(reader, digit);
	if (match(&search->magic_matched, ARMOR_MAGIC_DIGITS, digit)) {
		search->saw_magic = true;
		/* A '<' or '&' that was no markup hides the digits that follow. */
		search->saw_other_start |= reader->markup_end != 0;
		begin_start(search);
	}
	/* A '<' or '&' in prose is never closed, and must not hide the marker. */
	if (match(&search->word_matched, FIRST_WORD, digit)) {
		reader->markup_end = 0;
		search->opening_matched = strlen(FIRST_WORD);
	}
}

static bool is_digit(uint32_t c)
{
	/* This has no branches, which random digits would mispredict. */
	return ((c | 0x20) - 'a' < 26) | (c - '/' < 11) | (c == '+');
}

/*
 * Layout is what nobody would miss if the armor were written afresh: white
 * space, visible or not, dashes of any kind, base64's padding and mail's
 * quoting.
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
	/* A stray byte is text, since Latin-1's blank is a letter elsewhere. */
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
	/* The search also misses UTF-16 that is one byte out of step. */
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
		end_copy(reader);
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
			search_digit(reader, (char)c);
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
		end_copy(&scout);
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
