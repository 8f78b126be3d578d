// SPDX-License-Identifier: GPL-2.0-only
/* The questions, and the tries that an answer gets. */
#include <langinfo.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "prompt.h"
#include "secret/encoding.h"
#include "secret/unlock.h"
#include "terminal.h"

#define TRIES 3

struct dialogue {
	char question[PATH_MAX];
	int tries_left;
};

static void begin(struct dialogue *dialogue, const char *what, const char *name)
{
	char text[sizeof(dialogue->question)];

	snprintf(text, sizeof(text), "%s for %s: ", what, name);
	escape_controls(dialogue->question, sizeof(dialogue->question), text);
	dialogue->tries_left = TRIES;
}

static bool try_again(struct dialogue *dialogue, enum status status)
{
	return (status == STATUS_WRONG_KEY || status == STATUS_USAGE) &&
	       --dialogue->tries_left > 0;
}

/* In the C locale, anything beyond ASCII is in practice UTF-8. */
static const char *terminal_encoding(void)
{
	const char *encoding = nl_langinfo(CODESET);

	return strcmp(encoding, "ANSI_X3.4-1968") ? encoding : "UTF-8";
}

static enum status ask(struct dialogue *dialogue, const char *question,
		       struct secret *password)
{
	struct secret line = { 0 };
	enum status status = secret_allocate(&line, MAX_PASSWORD_TEXT);

	secret_free(password);
	if (!status)
		status = terminal_ask(question, &line, MAX_PASSWORD_TEXT);
	/* An empty answer is the way to give up. */
	if (status || !line.size || is_line_end(line.bytes[0]))
		dialogue->tries_left = 0;
	if (!status)
		status = password_decode(password, &line, terminal_encoding(),
					 "terminal");
	secret_free(&line);
	return status;
}

enum status prompt_to_unlock(struct container_keys *keys,
			     const struct header *header, const char *name)
{
	struct secret password = { 0 };
	struct dialogue dialogue;
	enum status status;

	begin(&dialogue, "Password", name);
	do {
		status = ask(&dialogue, dialogue.question, &password);
		if (!status)
			status = unlock_with_password(keys, header, &password);
		if (status == STATUS_WRONG_KEY)
			explain_mismatch(header, name);
	} while (try_again(&dialogue, status));
	secret_free(&password);
	return status;
}

enum status prompt_for_new(struct secret *password, const char *name)
{
	struct secret again = { 0 };
	struct dialogue dialogue;
	enum status status;

	begin(&dialogue, "New password", name);
	do {
		status = ask(&dialogue, dialogue.question, password);
		if (!status)
			status = ask(&dialogue, "New password again: ", &again);
		if (!status && !secrets_equal(password, &again))
			status = fail(STATUS_USAGE,
				      "the two passwords do not match");
	} while (try_again(&dialogue, status));
	secret_free(&again);
	return status;
}
