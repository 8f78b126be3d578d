/* SPDX-License-Identifier: GPL-2.0-only */
/* AF_ALG with no library in between. Sockets are -1 after a failure. */
#ifndef RAW_H
#define RAW_H

#include "message.h"

/* Returns the socket that holds the key. */
int raw_bind(const struct message *message);

/* Returns a socket for requests, with the message's direction and IV sent. */
int raw_accept(int keyed, const struct message *message);

/* Does both raw_bind() and raw_accept(). */
int raw_open(const struct message *message);

/* Begins another message. */
bool raw_begin(int fd, const struct message *message);

/* These move bytes @at to @at + @size of the input, and of the output. */
bool raw_send(int fd, const struct message *message, size_t at, size_t size,
	      int flags);
bool raw_receive(int fd, struct message *message, size_t at, size_t size);

/* Runs the whole message as one request. */
bool raw_request(int fd, struct message *message);

#endif
