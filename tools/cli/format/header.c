// SPDX-License-Identifier: GPL-2.0-only
/* Making a container's header, and saying what is wrong with one that is read. */
#include <endian.h>
#include <sodium.h>
#include <string.h>
#include <strings.h>
#include <sys/param.h>

#include "format.h"

#define DEFAULT_ARGON2_PASSES 3
#define DEFAULT_ARGON2_KIB (256 << 10)

#define SEND_AGAIN "copy the original again as binary, or send it with --armor"

_Static_assert(sizeof(struct header) == 128 && sizeof(struct frame) == 20,
	       "stored structures have no padding");

static const uint8_t magic[8] = { 0x89, 'L', 'O', 'R', 'E', 'N', 'Z', '\n' };

static void set_identity(struct header *header)
{
	memcpy(header->magic, magic, sizeof(magic));
	header->version = htole16(CONTAINER_VERSION);
}

static void set_checksum(struct header *header)
{
	crypto_generichash_blake2b(header->checksum, sizeof(header->checksum),
				   (uint8_t *)header,
				   offsetof(struct header, checksum), NULL, 0);
}

void header_init(struct header *header, const struct lorenz_variant *variant,
		 enum key_kind key_kind)
{
	*header = (struct header){
		.segmented = variant->segmented,
		.key_kind = key_kind,
		.steps = htole32(variant->steps),
		.chunk_size = htole32(DEFAULT_CHUNK_SIZE),
	};
	set_identity(header);
	if (key_kind == KEY_PASSWORD) {
		header->argon2_passes = htole32(DEFAULT_ARGON2_PASSES);
		header->argon2_kib = htole32(DEFAULT_ARGON2_KIB);
	}
	randombytes_buf(header->salt, sizeof(header->salt));
	randombytes_buf(header->nonce, sizeof(header->nonce));
}

void header_seal(struct header *header, const struct container_keys *keys)
{
	memcpy(header->tag, keys->header_tag, sizeof(header->tag));
	set_checksum(header);
}

/* A sample is a file's first bytes, without the zeros that UTF-16 adds. */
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

/*
 * Recognises a container that was taken for text on its way here. The magic has
 * a high byte and a line end so that such a channel leaves its mark there.
 * Returns the damage and its cure, as words to follow the file's name, or NULL.
 * Base64 is left to the reader of armor.
 */
static const char *channel_damage(const void *start, size_t size)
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

	/* The version, 1, follows the magic, which sets it apart from prose. */
	line_ends = strspn(name + strlen("LORENZ"), "\r\n");
	if (!line_ends ||
	    name[strlen("LORENZ") + line_ends] != CONTAINER_VERSION)
		return NULL;
	return name_damage(&sample, name);
}

/* Pads a short @start with zeros. */
static struct header header_from(const void *start, size_t size)
{
	struct header header = { 0 };

	memcpy(&header, start, MIN(size, sizeof(header)));
	return header;
}

/*
 * The checksum is taken as if the magic and the version were ours. If it then
 * holds, a difference in those is damage, not another format.
 */
bool header_checksum_holds(const struct header *header)
{
	struct header ours = *header;

	set_identity(&ours);
	set_checksum(&ours);
	return !memcmp(ours.checksum, header->checksum, sizeof(ours.checksum));
}

static bool has_magic(const struct header *header, size_t size)
{
	return !memcmp(header->magic, magic, MIN(size, sizeof(magic)));
}

bool header_is_binary(const void *start, size_t size)
{
	struct header header = header_from(start, size);

	return has_magic(&header, size) || header_checksum_holds(&header) ||
	       channel_damage(&header, sizeof(header));
}

static enum status check_intact(const struct header *header, size_t size,
				const char *name)
{
	bool summed = header_checksum_holds(header);
	bool named = has_magic(header, size);
	bool current = le16toh(header->version) == CONTAINER_VERSION;
	const char *damage = channel_damage(header, sizeof(*header));

	if (!size)
		return fail(STATUS_UNSUPPORTED,
			    "%s is empty, not a lorenz container", name);
	/* If the checksum holds, a text channel can only have turned LF to CR. */
	if (!named && damage && (!summed || header->magic[7] == '\r'))
		return fail(summed ? STATUS_DAMAGED : STATUS_UNSUPPORTED,
			    "%s %s", name, damage);
	if (named && !summed && !current &&
	    size >= offsetof(struct header, segmented))
		return fail(
			STATUS_UNSUPPORTED,
			"%s has container version %u; it needs a newer lorenz",
			name, le16toh(header->version));
	if (size < sizeof(*header))
		return fail(STATUS_DAMAGED, "%s is truncated in its header",
			    name);
	if (!named || !summed || !current)
		return fail(STATUS_DAMAGED, "%s has a damaged header", name);
	return STATUS_OK;
}

static enum status check_limits(const struct header *header, const char *name)
{
	bool password = header->key_kind == KEY_PASSWORD;
	const struct {
		const char *what;
		uint32_t value, least, most;
	} fields[] = {
		{ "steps a byte", le32toh(header->steps), LORENZ_MIN_STEPS,
		  LORENZ_MAX_STEPS },
		{ "bytes a chunk", le32toh(header->chunk_size),
		  LORENZ_SEGMENT_SIZE, MAX_CHUNK_SIZE },
		{ "Argon2 passes", le32toh(header->argon2_passes), password,
		  password ? MAX_ARGON2_PASSES : 0 },
		{ "KiB of memory for Argon2", le32toh(header->argon2_kib),
		  password ? MIN_ARGON2_KIB : 0,
		  password ? MAX_ARGON2_KIB : 0 },
	};

	if (header->features || header->segmented > 1 ||
	    header->key_kind > KEY_PASSWORD)
		return fail(
			STATUS_UNSUPPORTED,
			"%s uses an unknown feature; it needs a newer lorenz",
			name);
	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		if (fields[i].value < fields[i].least ||
		    fields[i].value > fields[i].most)
			return fail(
				STATUS_UNSUPPORTED,
				"%s asks for %u %s; the limits are %u to %u",
				name, fields[i].value, fields[i].what,
				fields[i].least, fields[i].most);
	if (le32toh(header->chunk_size) % LORENZ_SEGMENT_SIZE)
		return fail(STATUS_UNSUPPORTED,
			    "%s has a chunk size that is not a multiple of %d",
			    name, LORENZ_SEGMENT_SIZE);
	return STATUS_OK;
}

enum status header_check(struct header *header, const void *start, size_t size,
			 const char *name)
{
	enum status status;

	*header = header_from(start, size);
	status = check_intact(header, size, name);
	return status ? status : check_limits(header, name);
}

struct lorenz_variant header_variant(const struct header *header)
{
	return (struct lorenz_variant){ .steps = le32toh(header->steps),
					.segmented = header->segmented };
}

uint64_t header_plaintext_size(const struct header *header, uint64_t stored)
{
	uint64_t record = sizeof(struct frame) + le32toh(header->chunk_size);

	if (stored == SIZE_UNKNOWN || stored % record < sizeof(struct frame))
		return SIZE_UNKNOWN;
	return stored - (stored / record + 1) * sizeof(struct frame);
}
