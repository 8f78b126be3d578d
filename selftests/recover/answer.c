// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: answer NAME KEY_HEX IV_HEX. Encrypts each 512 bytes of its input from
 * the same IV, with nothing but liblorenz: a victim that shares no code with
 * the lab.
 */
#include <err.h>
#include <sodium.h>
#include <stdio.h>
#include <string.h>

#include "lorenz.h"

static size_t from_hex(uint8_t *bytes, size_t room, const char *hex)
{
	size_t size;

	if (sodium_hex2bin(bytes, room, hex, strlen(hex), NULL, &size, NULL))
		errx(2, "bad hex: %s", hex);
	return size;
}

int main(int argc, char **argv)
{
	uint8_t key[LORENZ_MAX_KEY_SIZE], iv[LORENZ_IV_SIZE] = { 0 }, text[512];
	struct lorenz_engine *engine;
	struct lorenz_stream *stream;

	if (argc != 4)
		errx(2, "usage: answer NAME KEY_HEX IV_HEX");
	from_hex(iv, sizeof(iv), argv[3]);
	if (lorenz_engine_open(&engine, "cpu", 1) ||
	    lorenz_stream_new(&stream, engine, argv[1], LORENZ_ENCRYPT, key,
			      from_hex(key, sizeof(key), argv[2]), iv))
		errx(1, "%s", lorenz_error());
	while (fread(text, sizeof(text), 1, stdin)) {
		lorenz_stream_reset(stream, iv);
		if (lorenz_stream_update(stream, text, text, sizeof(text)))
			errx(1, "%s", lorenz_error());
		fwrite(text, sizeof(text), 1, stdout);
	}
	lorenz_stream_free(stream);
	lorenz_engine_close(engine);
	return fflush(stdout) || ferror(stdout);
}
