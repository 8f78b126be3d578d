// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Finds the module's drivers, and sends them requests over AF_ALG. libkcapi is
 * not used, as it can neither close its sockets on exec nor enlarge their
 * buffers.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/socket.h>

#include <linux/if_alg.h>

#include "kernel.h"

static int open_bound(struct lz_afalg *alg, const char *name)
{
	struct sockaddr_alg address = {
		.salg_family = AF_ALG,
		.salg_type = "skcipher",
	};

	snprintf((char *)address.salg_name, sizeof(address.salg_name), "%s",
		 name);
	alg->keyed = socket(AF_ALG, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	if (alg->keyed < 0)
		return lz_diagnose_socket("", errno);
	if (bind(alg->keyed, (struct sockaddr *)&address, sizeof(address)))
		return lz_diagnose_bind("", name, errno);
	return 0;
}

int lz_afalg_probe(const char *name)
{
	struct lz_afalg alg = LZ_AFALG_CLOSED;
	int err = open_bound(&alg, name);

	lz_afalg_close(&alg);
	return err;
}

int lz_afalg_accept(const struct lz_afalg *alg)
{
	int fd = accept4(alg->keyed, NULL, NULL, SOCK_CLOEXEC);
	int size = LZ_AFALG_LARGEST_REQUEST;

	if (fd < 0)
		return -errno;
	/* The kernel grants what its limits allow; room_of() asks how much. */
	setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &size, sizeof(size));
	setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size));
	return fd;
}

/* AF_ALG counts a socket's room in whole pages, and always allows one. */
static size_t room_of(int fd)
{
	size_t page = sysconf(_SC_PAGESIZE), room;
	socklen_t length = sizeof(int);
	int size = 0;

	getsockopt(fd, SOL_SOCKET, SO_SNDBUF, &size, &length);
	room = MIN((size_t)size, LZ_AFALG_LARGEST_REQUEST);
	return MAX(room - room % page, page);
}

static int set_up(struct lz_afalg *alg, const char *name, const u8 *key,
		  size_t key_size)
{
	int err = open_bound(alg, name);

	if (err)
		return err;
	if (setsockopt(alg->keyed, SOL_ALG, ALG_SET_KEY, key, key_size))
		return lz_fail(-errno, "the kernel refused a key for %s: %s",
			       name, strerror(errno));
	alg->fd = lz_afalg_accept(alg);
	if (alg->fd < 0)
		return lz_afalg_failed(alg->fd);
	alg->room = room_of(alg->fd);
	alg->iv_size = LZ_IV_SIZE;
	return 0;
}

int lz_afalg_open(struct lz_afalg *alg, const char *name, const u8 *key,
		  size_t key_size)
{
	int err;

	*alg = LZ_AFALG_CLOSED;
	err = set_up(alg, name, key, key_size);
	if (err)
		lz_afalg_close(alg);
	return err;
}

void lz_afalg_close(struct lz_afalg *alg)
{
	if (alg->fd >= 0)
		close(alg->fd);
	if (alg->keyed >= 0)
		close(alg->keyed);
	*alg = LZ_AFALG_CLOSED;
}

/* Appends an item to a message's control data, and returns its payload. */
static void *add_control(struct msghdr *message, int type, size_t size)
{
	struct cmsghdr *item = (struct cmsghdr *)((u8 *)message->msg_control +
						  message->msg_controllen);

	item->cmsg_level = SOL_ALG;
	item->cmsg_type = type;
	item->cmsg_len = CMSG_LEN(size);
	message->msg_controllen += CMSG_SPACE(size);
	return CMSG_DATA(item);
}

static int moved_all(ssize_t moved, size_t len)
{
	if (moved < 0)
		return -errno;
	return (size_t)moved == len ? 0 : -EIO;
}

int lz_afalg_send(const struct lz_afalg *alg, int fd, const u8 *iv,
		  bool decrypt, const u8 *src, size_t len)
{
	union {
		u8 bytes[CMSG_SPACE(sizeof(u32)) +
			 CMSG_SPACE(sizeof(struct af_alg_iv) + LZ_IV_SIZE)];
		struct cmsghdr alignment;
	} control = { 0 };
	struct iovec data = { (void *)src, len };
	struct msghdr message = {
		.msg_iov = &data,
		.msg_iovlen = 1,
		.msg_control = &control,
	};
	u32 *operation = add_control(&message, ALG_SET_OP, sizeof(*operation));

	*operation = decrypt ? ALG_OP_DECRYPT : ALG_OP_ENCRYPT;
	if (iv) {
		struct af_alg_iv *item = add_control(
			&message, ALG_SET_IV, sizeof(*item) + alg->iv_size);

		item->ivlen = alg->iv_size;
		memcpy(item->iv, iv, alg->iv_size);
	}
	/* Nobody reads meanwhile, so a wait for room would never end. */
	return moved_all(sendmsg(fd, &message, MSG_DONTWAIT), len);
}

int lz_afalg_receive(int fd, u8 *dst, size_t len)
{
	return moved_all(read(fd, dst, len), len);
}

int lz_afalg_failed(int err)
{
	return lz_fail(err, "an AF_ALG request failed: %s", strerror(-err));
}

int lz_afalg_crypt(const struct lz_afalg *alg, const u8 *iv, bool decrypt,
		   u8 *dst, const u8 *src, size_t len)
{
	size_t most = MIN(alg->room, LZ_AFALG_REQUEST_SIZE);

	for (size_t at = 0; at < len; at += most) {
		size_t size = MIN(len - at, most);
		int err = lz_afalg_send(alg, alg->fd, at ? NULL : iv, decrypt,
					src + at, size);

		if (!err)
			err = lz_afalg_receive(alg->fd, dst + at, size);
		if (err)
			return lz_afalg_failed(err);
	}
	return 0;
}

static int by_falling_priority(const void *a, const void *b)
{
	const struct lz_driver *first = a, *second = b;

	if (first->priority != second->priority)
		return first->priority < second->priority ? 1 : -1;
	return strcmp(first->name, second->name);
}

size_t lz_kernel_drivers(struct lz_driver drivers[LZ_MAX_DRIVERS])
{
	FILE *file = fopen("/proc/crypto", "re");
	char line[256], field[16], value[48];
	struct lz_driver driver = { 0 };
	bool ours = false;
	size_t count = 0;

	if (!file)
		return 0;
	while (count < LZ_MAX_DRIVERS && fgets(line, sizeof(line), file)) {
		/* An empty line ends each algorithm's fields. */
		if (line[0] == '\n' && ours) {
			driver.pooled = driver.async ||
					strstr(driver.name, "-wait");
			drivers[count++] = driver;
		}
		if (sscanf(line, "%15s : %47s", field, value) != 2)
			continue;
		if (!strcmp(field, "name"))
			snprintf(driver.variant, sizeof(driver.variant),
				 "%.15s", value);
		else if (!strcmp(field, "driver"))
			snprintf(driver.name, sizeof(driver.name), "%s", value);
		else if (!strcmp(field, "module"))
			ours = !strcmp(value, "lorenz");
		else if (!strcmp(field, "priority"))
			driver.priority = (int)strtol(value, NULL, 10);
		else if (!strcmp(field, "async"))
			driver.async = !strcmp(value, "yes");
	}
	fclose(file);
	qsort(drivers, count, sizeof(*drivers), by_falling_priority);
	return count;
}

int lz_best_driver(struct lz_driver *best, const char *variant,
		   bool allow_pooled)
{
	struct lz_driver drivers[LZ_MAX_DRIVERS];
	int err = lz_afalg_probe(variant);
	size_t count;

	if (err)
		return err;
	count = lz_kernel_drivers(drivers);
	for (size_t i = 0; i < count; i++) {
		/* Newer kernels keep asynchronous drivers from AF_ALG. */
		if (!strcmp(drivers[i].variant, variant) &&
		    (allow_pooled || !drivers[i].pooled) &&
		    !lz_afalg_probe(drivers[i].name)) {
			*best = drivers[i];
			return 0;
		}
	}
	return lz_fail(-ENOENT, "/proc/crypto lists no usable driver for %s",
		       variant);
}
