// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding the message among a text's digits. Mail holds copies of it, quoted in
 * part or turned into HTML, of which one is read. It may also hold another
 * message, which must not be passed over in silence.
 */
#include <sodium.h>
#include <string.h>

#include "armor.h"

/* With the magic, so that prose can mention the marker. */
#define OPENING ARMOR_BEGIN_DIGITS ARMOR_MAGIC_DIGITS
#define FIRST_WORD "BEGIN"

/* Gives true at the end of @word, unless a near miss of it overlaps it. */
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

/* Each message has a salt of its own, and that is in its first line. */
static void compare_first_lines(struct armor_search *search)
{
	if (search->first_line[0] &&
	    memcmp(search->first_line, search->start, ARMOR_LINE_DIGITS) != 0)
		search->saw_other_start = true;
	memcpy(search->first_line, search->start, ARMOR_LINE_DIGITS);
}

/* A mangled copy differs too, but then its header's checksum does not hold. */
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
void armor_end_copy(struct armor_reader *reader)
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
		armor_end_copy(reader);
	if (match(&search->opening_matched, OPENING, digit))
		begin_copy(reader);
	if (search->opening_matched == strlen(ARMOR_BEGIN_DIGITS))
		search->saw_marker = true;
}

void armor_search(struct armor_reader *reader, char digit)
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
