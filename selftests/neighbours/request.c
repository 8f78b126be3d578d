// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: request DRIVER KEY_FILE <INPUT >OUTPUT
 *
 * Decrypts up to a mebibyte, under an IV of zeros, in one AF_ALG request. Stock
 * programs cut their input into requests that are too short to interrupt.
 */
#include <err.h>
#include <stdio.h>
#include <sys/socket.h>

#include "../afalg/raw.h"

int main(int argc, char **argv)
{
	static struct message message = { .decrypt = true };
	FILE *key = argc == 3 ? fopen(argv[2], "re") : NULL;
	static char text[MIB];
	int fd, room = MIB;
	ssize_t size;

	if (!key || fread(message.key, KEY_SIZE, 1, key) != 1)
		errx(2, "usage: request DRIVER KEY_FILE");
	message.driver = argv[1];
	size = (ssize_t)fread(text, 1, sizeof(text), stdin);

	fd = raw_open(&message);
	if (fd < 0 ||
	    setsockopt(fd, SOL_SOCKET, SO_SNDBUFFORCE, &room, sizeof(room)) ||
	    setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof(room)) ||
	    write(fd, text, size) != size || read(fd, text, size) != size)
		err(1, "%s", argv[1]);
	return fwrite(text, size, 1, stdout) != 1 || fflush(stdout);
}
