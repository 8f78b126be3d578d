/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading a key or a password from a file. */
#ifndef CLI_KEYFILE_H
#define CLI_KEYFILE_H

#include "file.h"
#include "secret/secret.h"

#define MAX_KEY_FILE_SIZE (1 << 20)

/* kcapi-enc ignores the rest of a key file, without a word. */
#define KCAPI_ENC_KEY_SIZE 32

enum status password_read(struct secret *password, const struct file *file);

/* A container's key: the whole file. */
enum status key_read(struct secret *key, const struct file *file);

/* A raw key: the first @length bytes, or with 0 what kcapi-enc would use. */
enum status key_read_raw(struct secret *key, const struct file *file,
			 size_t length);

/* Warns if a raw key seems to be meant as something other than its bytes. */
void key_advise_raw(const struct secret *key, const char *name);

#endif
