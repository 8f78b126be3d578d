/* SPDX-License-Identifier: GPL-2.0-only */
/* The command line, and what each command does. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "stream/stream.h"

/* options.c */

enum command {
	COMMAND_ENCRYPT,
	COMMAND_DECRYPT,
	COMMAND_REKEY,
	COMMAND_KEYGEN,
	COMMAND_INFO,
	COMMAND_STATUS,
	COMMAND_CHECK,
	COMMAND_HELP,
	COMMAND_VERSION,
	COMMAND_COUNT,
};

/* If neither file is named, a password is asked for. */
struct secret_source {
	const char *key_file, *password_file;
};

struct options {
	enum command command;
	const char *input, *output, *engine;
	struct secret_source secret, new_secret;
	struct lorenz_variant variant;
	uint8_t iv[LORENZ_IV_SIZE];
	size_t iv_size;
	unsigned int threads, key_length; /* 0 if not given */
	bool variant_given, raw, armor, force, quiet, json;
};

/* This is what options_parse() found. Nothing else changes it. */
extern struct options options;

enum status options_parse(int argc, char **argv);

/* credential.c: a key file, a password file or the terminal. */

/* A zeroed credential stands for the terminal. */
struct credential {
	struct file file; /* has a name only if one was given */
	bool is_key;
	struct secret secret;
	int tries_left; /* at the prompt */
};

/* Opens the file, if one is named. It may not be @input. */
enum status credential_open(struct credential *credential,
			    const struct secret_source *source,
			    const struct file *input);
void credential_close(struct credential *credential);

static inline enum key_kind credential_kind(const struct credential *credential)
{
	return credential->is_key ? KEY_FILE : KEY_PASSWORD;
}

/* Reads at most @room bytes of the key file, and refuses an empty one. */
enum status credential_read_key(struct credential *credential, size_t room);

/* Reads the file, if any. This is a step of its own, to come before prompts. */
enum status credential_load(struct credential *credential);

/* This is a container that is being read or written. */
struct side {
	struct header header;
	struct container_keys keys;
};

/*
 * These find the keys of the container @name, and then wipe the secret. They
 * may prompt, so terminal_release() must follow.
 */
enum status credential_unlock(struct credential *credential, struct side *side,
			      const char *name);
enum status credential_seal(struct credential *credential, struct side *side,
			    const char *name);

/* session.c: the steps that encrypt, decrypt and rekey share. */

struct session {
	struct input input;
	struct credential credential;
	struct credential new_credential; /* only for rekey */
	bool in_place; /* the output is to replace the input */
	struct output output;
	struct writer writer;
	struct side from, to;
	struct job job;
};

/* Opens the inputs, calls @work, and publishes the output if that succeeds. */
enum status session_run(enum status (*work)(struct session *session));

enum status session_open_output(struct session *session, bool armored);

/* Reads from.header, which must suit the credential, and adds its pass. */
enum status session_read_header(struct session *session);

enum status session_open_engine(struct session *session);
enum status session_run_job(struct session *session);

/* raw.c */

/* kcapi-enc ignores the rest of a key file, without a word. */
#define KCAPI_ENC_KEY_SIZE 32

enum status crypt_raw(struct session *session);

/* The commands are in crypt.c, info.c, status.c and check.c. */

enum status command_encrypt(void);
enum status command_decrypt(void);
enum status command_rekey(void);
enum status command_keygen(void);
enum status command_info(void);
enum status command_status(void);
enum status command_check(void);

#endif
