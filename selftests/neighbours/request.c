// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: request DRIVER KEY_FILE [shared] <INPUT >OUTPUT
 *
 * Decrypts up to a mebibyte, under an IV of zeros, in one AF_ALG request. Stock
 * programs cut their input into requests that are too short to interrupt.
 * With "shared" it repeats the request until it is killed, while a second thread
 * keeps asking for the socket's lock.
 */
#include <err.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/socket.h>

#include "../afalg/raw.h"

static void *contend(void *fd)
{
	static const int on = 1;

	while (!setsockopt(*(int *)fd, SOL_SOCKET, SO_KEEPALIVE, &on,
			   sizeof(on)))
		usleep(1000);
	err(1, "the second thread");
}

int main(int argc, char **argv)
{
	static struct message message = { .decrypt = true };
	FILE *key = argc >= 3 ? fopen(argv[2], "re") : NULL;
	static char text[MIB];
	int fd, room = MIB;
	bool shared = argc > 3;
	pthread_t thread;
	ssize_t size;

	if (!key || fread(message.key, KEY_SIZE, 1, key) != 1)
		errx(2, "usage: request DRIVER KEY_FILE [shared]");
	message.driver = argv[1];
	size = (ssize_t)fread(text, 1, sizeof(text), stdin);

	fd = raw_open(&message);
	if (fd < 0 ||
	    setsockopt(fd, SOL_SOCKET, SO_SNDBUFFORCE, &room, sizeof(room)) ||
	    setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof(room)) ||
	    (shared && pthread_create(&thread, NULL, contend, &fd)))
		err(1, "%s", argv[1]);
	do {
		if (write(fd, text, size) != size ||
		    read(fd, text, size) != size)
			err(1, "%s", argv[1]);
	} while (shared);
	return fwrite(text, size, 1, stdout) != 1 || fflush(stdout);
}
