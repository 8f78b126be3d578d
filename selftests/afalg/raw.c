// SPDX-License-Identifier: GPL-2.0-only
/* Makes AF_ALG requests with no library in between. */
#include <linux/if_alg.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "raw.h"

#define IV_CONTROL_SIZE (sizeof(struct af_alg_iv) + LORENZ_IV_SIZE)

int raw_bind(const struct message *message)
{
	struct sockaddr_alg address = { AF_ALG, "skcipher" };
	int fd = socket(AF_ALG, SOCK_SEQPACKET, 0);

	if (fd < 0)
		return -1;
	snprintf((char *)address.salg_name, sizeof(address.salg_name), "%s",
		 message->driver);
	if (!bind(fd, (struct sockaddr *)&address, sizeof(address)) &&
	    !setsockopt(fd, SOL_ALG, ALG_SET_KEY, message->key, KEY_SIZE))
		return fd;
	close(fd);
	return -1;
}

bool raw_begin(int fd, const struct message *message)
{
	union {
		char bytes[CMSG_SPACE(4) + CMSG_SPACE(IV_CONTROL_SIZE)];
		struct cmsghdr first;
	} control = { 0 };
	struct msghdr header = { .msg_control = &control,
				 .msg_controllen = sizeof(control) };
	struct cmsghdr *item = &control.first;
	struct af_alg_iv *iv;

	*item = (struct cmsghdr){ CMSG_LEN(4), SOL_ALG, ALG_SET_OP };
	*(uint32_t *)CMSG_DATA(item) = message->decrypt ? ALG_OP_DECRYPT :
							  ALG_OP_ENCRYPT;
	item = (struct cmsghdr *)(control.bytes + CMSG_SPACE(4));
	*item = (struct cmsghdr){ CMSG_LEN(IV_CONTROL_SIZE), SOL_ALG,
				  ALG_SET_IV };
	iv = (struct af_alg_iv *)CMSG_DATA(item);
	iv->ivlen = LORENZ_IV_SIZE;
	memcpy(iv->iv, message->iv, LORENZ_IV_SIZE);
	return !sendmsg(fd, &header, MSG_MORE);
}

int raw_accept(int keyed, const struct message *message)
{
	int fd = keyed < 0 ? -1 : accept(keyed, NULL, NULL);

	if (fd < 0 || raw_begin(fd, message))
		return fd;
	close(fd);
	return -1;
}

int raw_open(const struct message *message)
{
	int keyed = raw_bind(message), fd = raw_accept(keyed, message);

	if (keyed >= 0)
		close(keyed);
	return fd;
}

bool raw_send(int fd, const struct message *message, size_t at, size_t size,
	      int flags)
{
	return send(fd, message->input + at, size, flags) == (ssize_t)size;
}

bool raw_receive(int fd, struct message *message, size_t at, size_t size)
{
	return read(fd, message->output + at, size) == (ssize_t)size;
}

bool raw_request(int fd, struct message *message)
{
	return raw_send(fd, message, 0, message->size, 0) &&
	       raw_receive(fd, message, 0, message->size);
}
