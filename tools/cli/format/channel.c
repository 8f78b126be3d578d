// SPDX-License-Identifier: GPL-2.0-only
/*
 * The magic has a high byte and a line end, so that a text channel leaves its
 * mark there. Base64 is not found here but by the reader of armor.
 */
#include <stdbool.h>
#include <string.h>
#include <strings.h>

#include "channel.h"

#define SEND_AGAIN "copy the original again as binary, or send it with --armor"

/* The first bytes, without the zeros that UTF-16 puts between them. */
struct sample {
	char text[48];
	bool wide;
};

static struct sample take_sample(const char *start, size_t size)
{
	struct sample sample = { .wide = memmem(start, size, "L\0O\0R", 5) };
	size_t length = 0;

	for (size_t i = 0; i < size && length < sizeof(sample.text) - 1; i++)
		if (start[i])
			sample.text[length++] = start[i];
	return sample;
}

static bool begins(const char *text, const char *prefix)
{
	return !strncasecmp(text, prefix, strlen(prefix));
}

/* @name is where "LORENZ" stands in the sample. */
static const char *name_damage(const struct sample *sample, const char *name)
{
	const char *text = sample->text, *line_end = name + strlen("LORENZ");

	if (sample->wide && (begins(text, "\xff\xfe\x89LORENZ\n") ||
			     begins(text, "\xfe\xff\x89LORENZ\n")))
		return "is a container that was converted to UTF-16; 'iconv -f UTF-16 -t LATIN1' may undo that, or else " SEND_AGAIN;
	if (sample->wide)
		return "is a container that was converted to UTF-16, as by PowerShell's '>', which loses bytes; write it with -o, or " SEND_AGAIN;
	if (begins(text, "\xc2\x89LORENZ\n"))
		return "is a container that was converted to UTF-8; 'iconv -f UTF-8 -t LATIN1' may undo that, or else " SEND_AGAIN;
	if (name == text || name[-1] != '\x89')
		return "is a container that was treated as text, which changed its bytes above 127; " SEND_AGAIN;
	if (begins(line_end, "\r\n"))
		return "is a container whose line ends were changed to CRLF; \"perl -pe 's/\\r\\n/\\n/'\" may undo that, or else " SEND_AGAIN;
	if (*line_end == '\r')
		return "is a container whose line ends were changed to CR; " SEND_AGAIN;
	if (begins(text, "\xef\xbb\xbf\x89"))
		return "is a container with a byte-order mark before it; 'tail -c +4' removes that";
	if (name != text + 1)
		return "is a container with text before it; remove that, or " SEND_AGAIN;
	return NULL;
}

const char *channel_damage(const void *start, size_t size)
{
	struct sample sample = take_sample(start, size);
	const char *name = strstr(sample.text, "LORENZ");
	size_t line_ends;

	if (begins(sample.text, "894c4f52454e5a0a"))
		return "is a container in hex; 'xxd -r -p' decodes it";
	if (begins(sample.text, "=89LORENZ"))
		return "is a container in quoted-printable; save it from the mail program as an attachment";
	if (!name)
		return NULL;

	/* No prose goes on with the version, a control character. */
	line_ends = strspn(name + strlen("LORENZ"), "\r\n");
	if (!line_ends || name[strlen("LORENZ") + line_ends] != 1)
		return NULL;
	return name_damage(&sample, name);
}
