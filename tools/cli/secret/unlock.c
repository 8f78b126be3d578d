// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding a container's keys. A secret that does not match is tried in the
 * other forms that it may have had when the container was made: a password as
 * another keyboard spells it, and a key file as it was before an editor saved
 * it again.
 */
#include <string.h>
#include <utf8proc.h>

#include "secret.h"

/* No character's canonical decomposition has more characters than this. */
#define MAX_EXPANSION 4

/* A byte grows most when LF becomes CRLF in UTF-32. */
#define MAX_GROWTH 8
/* A byte-order mark and one more line end take this much in UTF-32. */
#define MAX_ADDITION 12

/* Each of these is tried for the line ends. NULL leaves them as they are. */
static const char *const line_ends[] = { NULL, "\n", "\r\n", "\r", "" };

/* Each of these is tried on the line ends that finish the file. */
enum ending {
	KEEP,
	DROP_ALL,
	DROP_ONE,
	ADD_ONE,
	JUST_ONE,
	ENDING_COUNT
};

struct search {
	struct container_keys *keys;
	const struct header *header;
	size_t room; /* of each of the next three */
	struct secret text; /* the key file without its mark, as UTF-8 */
	struct secret lines; /* the text with other line ends */
	struct secret candidate; /* the lines, marked and encoded */
	const struct byte_order_mark *mark; /* the candidate's */
	bool trimmed; /* text has lost blanks */
};

static enum status unlock_exactly(struct container_keys *keys,
				  const struct header *header,
				  const struct secret *secret)
{
	return container_unlock(keys, header, secret->bytes, secret->size);
}

/* The simpler calls of utf8proc would leave copies of the password on the heap. */
static enum status normalize(struct secret *result,
			     const struct secret *password,
			     utf8proc_option_t form)
{
	utf8proc_option_t options = UTF8PROC_STABLE | form;
	utf8proc_ssize_t room = MAX_EXPANSION * password->size, size;
	utf8proc_int32_t *characters;
	/* utf8proc_reencode() adds a terminator. */
	enum status status = secret_allocate(result,
					     (room + 1) * sizeof(*characters));

	if (status)
		return status;
	characters = (void *)result->bytes;
	size = utf8proc_decompose(password->bytes, password->size, characters,
				  room, options);
	if (size < 0 || size > room)
		return fail(STATUS_USAGE, "the password is not Unicode text");
	result->size = utf8proc_reencode(characters, size, options);
	return STATUS_OK;
}

enum status unlock_with_password(struct container_keys *keys,
				 const struct header *header,
				 const struct secret *password)
{
	enum status status = unlock_exactly(keys, header, password);
	struct secret nfc = { 0 }, nfd = { 0 };

	if (status != STATUS_WRONG_KEY)
		return status;
	status = normalize(&nfc, password, UTF8PROC_COMPOSE);
	if (!status)
		status = normalize(&nfd, password, UTF8PROC_DECOMPOSE);
	if (!status)
		status = STATUS_WRONG_KEY;

	/* Each try costs a whole Argon2id, so no spelling is tried twice. */
	if (status == STATUS_WRONG_KEY && !secrets_equal(&nfc, password))
		status = unlock_exactly(keys, header, &nfc);
	if (status == STATUS_WRONG_KEY && !secrets_equal(&nfd, password) &&
	    !secrets_equal(&nfd, &nfc))
		status = unlock_exactly(keys, header, &nfd);
	secret_free(&nfc);
	secret_free(&nfd);
	return status;
}

static void append(struct secret *secret, const void *bytes, size_t size)
{
	memcpy(secret->bytes + secret->size, bytes, size);
	secret->size += size;
}

/* Returns the size of the line end that finishes the first @size bytes, or 0. */
static size_t final_line_end(const uint8_t *text, size_t size)
{
	if (size >= 2 && !memcmp(text + size - 2, "\r\n", 2))
		return 2;
	return size && is_line_end(text[size - 1]);
}

static void rewrite_lines(struct secret *lines, const struct secret *text,
			  const char *line_end, enum ending ending)
{
	size_t size = text->size;

	if (ending == DROP_ONE)
		size -= final_line_end(text->bytes, size);
	while ((ending == DROP_ALL || ending == JUST_ONE) &&
	       final_line_end(text->bytes, size))
		size--;

	lines->size = 0;
	for (size_t i = 0; i < size; i++) {
		if (!line_end || !is_line_end(text->bytes[i]))
			lines->bytes[lines->size++] = text->bytes[i];
		else if (final_line_end(text->bytes, i + 1) == 1)
			append(lines, line_end, strlen(line_end));
	}
	if ((ending == ADD_ONE || ending == JUST_ONE) && line_end)
		append(lines, line_end, strlen(line_end));
}

/* UTF-8 is copied unchecked, so that a key in a legacy code page passes too. */
static bool append_as(struct secret *result, size_t room, const char *to,
		      const char *from, const uint8_t *text, size_t size)
{
	if (strcmp(to, from) != 0)
		return !append_converted(result, room, to, from, text, size);
	append(result, text, size);
	return true;
}

static bool matches_under_some_mark(struct search *search)
{
	struct secret *candidate = &search->candidate;

	for (search->mark = byte_order_marks;; search->mark++) {
		candidate->size = 0;
		append(candidate, search->mark->bytes, search->mark->size);
		if (append_as(candidate, search->room, search->mark->encoding,
			      "UTF-8", search->lines.bytes,
			      search->lines.size) &&
		    !unlock_exactly(search->keys, search->header, candidate))
			return true;
		if (!search->mark->size)
			return false;
	}
}

static bool matches_with_some_lines(struct search *search)
{
	for (size_t i = 0; i < ARRAY_SIZE(line_ends); i++) {
		for (enum ending ending = 0; ending < ENDING_COUNT; ending++) {
			rewrite_lines(&search->lines, &search->text,
				      line_ends[i], ending);
			if (matches_under_some_mark(search))
				return true;
		}
	}
	return false;
}

/* Drops the blanks at the ends of lines, and tells if there were any. */
static bool trim_lines(struct secret *text)
{
	size_t size = text->size, kept = 0;

	for (size_t i = 0; i <= size; i++) {
		if (i == size || is_line_end(text->bytes[i]))
			while (kept && is_blank(text->bytes[kept - 1]))
				kept--;
		if (i < size)
			text->bytes[kept++] = text->bytes[i];
	}
	text->size = kept;
	return kept < size;
}

static bool some_form_matches(struct search *search, const struct secret *key)
{
	const struct byte_order_mark *mark = find_byte_order_mark(key);

	if (!append_as(&search->text, search->room, "UTF-8", mark->encoding,
		       key->bytes + mark->size, key->size - mark->size))
		return false;
	if (matches_with_some_lines(search))
		return true;
	search->trimmed = trim_lines(&search->text);
	return search->trimmed && matches_with_some_lines(search);
}

static const char *name_line_ends(const struct secret *lines)
{
	if (memmem(lines->bytes, lines->size, "\r\n", 2))
		return "CRLF";
	if (memchr(lines->bytes, '\n', lines->size))
		return "LF";
	return memchr(lines->bytes, '\r', lines->size) ? "CR" : "no";
}

static void describe_match(const struct search *search, const char *key_name)
{
	const struct secret *lines = &search->lines;
	const char *kind = name_line_ends(lines);
	bool unended = strcmp(kind, "no") != 0 &&
		       !final_line_end(lines->bytes, lines->size);
	bool marked = search->mark->size;

	report("warning: %s is not saved as it was: it matches with %s line ends%s and %s%s byte-order mark%s",
	       key_name, kind, unended ? " (none after the last line)" : "",
	       marked ? "a " : "no", marked ? search->mark->encoding : "",
	       search->trimmed ? ", without the blanks that end its lines" :
				 "");
}

enum status unlock_with_key(struct container_keys *keys,
			    const struct header *header,
			    const struct secret *key, const char *key_name)
{
	struct search search = { keys, header,
				 MAX_GROWTH * key->size + MAX_ADDITION };
	enum status status = unlock_exactly(keys, header, key);

	if (status != STATUS_WRONG_KEY)
		return status;
	status = secret_allocate(&search.text, search.room);
	if (!status)
		status = secret_allocate(&search.lines, search.room);
	if (!status)
		status = secret_allocate(&search.candidate, search.room);
	if (!status && !some_form_matches(&search, key))
		status = STATUS_WRONG_KEY;
	if (!status && key_name)
		describe_match(&search, key_name);
	secret_free(&search.text);
	secret_free(&search.lines);
	secret_free(&search.candidate);
	return status;
}
