/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The steps that encrypt, decrypt and rekey share. They are ordered so that
 * whatever can be refused is, before any prompt.
 */
#ifndef CLI_SESSION_H
#define CLI_SESSION_H

#include "credential.h"
#include "engines.h"
#include "stream/job.h"

/* A container that is being read or written. */
struct side {
	struct header header;
	struct container_keys keys;
};

struct session {
	const struct options *options;
	struct input input;
	struct credential credential,
		new_credential; /* the latter is rekey's */
	bool in_place; /* the output is to replace the input */
	struct output output;
	struct writer writer;
	struct engines engines;
	uint64_t size; /* of the plaintext, or SIZE_UNKNOWN */
	struct side from, to;
	struct job job;
};

/* Opens the inputs, calls @work, and publishes the output if that succeeds. */
enum status session_run(const struct options *options,
			enum status (*work)(struct session *session));

enum status session_open_output(struct session *session, bool armored);

/* Fills from.header, which must suit the credential, and the size. */
enum status session_read_header(struct session *session);

enum status session_open_engines(struct session *session,
				 struct lorenz_variant variant);

/* These find a side's keys, and add its pass to the job. */
enum status session_unlock(struct session *session);
enum status session_seal(struct session *session,
			 struct credential *credential);

enum status session_run_job(struct session *session);

#endif
