// SPDX-License-Identifier: GPL-2.0-only
/* The three routes: an AF_ALG socket, a dm-crypt volume, and liblorenz. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "kernel/kernel.h"
#include "route.h"

#define SCRATCH_PREFIX "lorenz-bench-"
#define KEY_SIZE 32
#define AES_IV_SIZE 16

/* XTS takes two keys, which must differ. */
static const u8 key[2 * KEY_SIZE] = { 1, 2, 3 };
static const u8 iv[LORENZ_IV_SIZE];

static struct lz_afalg alg;

static int afalg_open(const char *driver, const char *cipher)
{
	size_t key_size = strstr(driver, "xts") ? sizeof(key) : KEY_SIZE;
	int err = lz_afalg_open(&alg, driver, key, key_size);

	if (strstr(driver, "aes"))
		alg.iv_size = AES_IV_SIZE;
	return err;
}

static int afalg_transfer(const u8 *plain, u8 *cipher, u8 *returned,
			  size_t size, bool back)
{
	return back ? lz_afalg_crypt(&alg, iv, true, returned, cipher, size) :
		      lz_afalg_crypt(&alg, iv, false, cipher, plain, size);
}

static void afalg_close(void)
{
	lz_afalg_close(&alg);
}

const struct route afalg_route = {
	.name = "afalg",
	.largest = LZ_AFALG_REQUEST_SIZE,
	.open = afalg_open,
	.transfer = afalg_transfer,
	.shows_ciphertext = true,
	.close = afalg_close,
};

static int disk;

static bool is_scratch(const char *path)
{
	char name[sizeof(SCRATCH_PREFIX)] = "", attribute[64];
	struct stat info;
	FILE *file;
	bool named;

	if (stat(path, &info) || !S_ISBLK(info.st_mode))
		return false;
	snprintf(attribute, sizeof(attribute), "/sys/dev/block/%u:%u/dm/name",
		 major(info.st_rdev), minor(info.st_rdev));
	file = fopen(attribute, "re");
	if (!file)
		return false;
	named = fgets(name, sizeof(name), file) &&
		!strcmp(name, SCRATCH_PREFIX);
	fclose(file);
	return named;
}

int open_scratch(const char *path)
{
	int fd;

	if (!is_scratch(path))
		return lz_fail(-EPERM, "%s is not our scratch device", path);
	fd = open(path, O_RDWR | O_DIRECT | O_EXCL | O_CLOEXEC);
	return fd < 0 ? lz_fail(-errno, "%s: %m", path) : fd;
}

static int disk_open(const char *path, const char *cipher)
{
	disk = open_scratch(path);
	return disk < 0 ? disk : 0;
}

/* The block layer cuts a large transfer up, and queues the parts together. */
static int disk_transfer(const u8 *plain, u8 *cipher, u8 *returned, size_t size,
			 bool back)
{
	ssize_t done = back ? pread(disk, returned, size, 0) :
			      pwrite(disk, plain, size, 0);

	if (done < 0)
		return lz_fail(-errno, "the scratch device: %m");
	return (size_t)done == size ? 0 : lz_fail(-EIO, "a short transfer");
}

static void disk_close(void)
{
	close(disk);
}

const struct route disk_route = {
	.name = "disk",
	.largest = SCRATCH_SIZE,
	.open = disk_open,
	.transfer = disk_transfer,
	.close = disk_close,
};

static struct lorenz_engine *library_engine;
static const char *library_cipher;

int open_stream(struct lorenz_stream **stream, struct lorenz_engine *engine,
		const char *cipher, bool decrypt)
{
	return lorenz_stream_new(stream, engine, cipher,
				 decrypt ? LORENZ_DECRYPT : LORENZ_ENCRYPT, key,
				 KEY_SIZE, iv);
}

int crypt_message(struct lorenz_engine *engine, const char *cipher,
		  bool decrypt, u8 *dst, const u8 *src, size_t size)
{
	struct lorenz_stream *stream;
	int err = open_stream(&stream, engine, cipher, decrypt);

	if (err)
		return err;
	err = lorenz_stream_update(stream, dst, src, size);
	lorenz_stream_free(stream);
	return err;
}

static int library_open(const char *engine, const char *cipher)
{
	library_cipher = cipher;
	return lorenz_engine_open(&library_engine, engine, 0);
}

static int library_transfer(const u8 *plain, u8 *cipher, u8 *returned,
			    size_t size, bool back)
{
	return crypt_message(library_engine, library_cipher, back,
			     back ? returned : cipher, back ? cipher : plain,
			     size);
}

static void library_close(void)
{
	lorenz_engine_close(library_engine);
}

const struct route library_route = {
	.name = "library",
	.largest = SCRATCH_SIZE,
	.open = library_open,
	.transfer = library_transfer,
	.shows_ciphertext = true,
	.close = library_close,
};
