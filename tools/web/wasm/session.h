/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A container, through the command's own code for the format. One worker makes
 * the session, and all get copies of it, with runs of chunks to work on.
 */
#ifndef WEB_SESSION_H
#define WEB_SESSION_H

#include "format/format.h"
#include "host.h"

struct session {
	struct header header; /* first, so that it can be cut off and stored */
	struct container_keys keys;
};

/* Sizes, for JavaScript to cut a file up by. It reads them in this order. */
struct layout {
	uint32_t session, header, frame, chunk, trailer;
	uint32_t steps, segmented;
};

/* Gives the first three fields alone without a @session. */
EXPORTED const struct layout *session_layout(const struct session *session);

EXPORTED enum status session_create(struct session *session,
				    const char *variant,
				    const uint8_t *password, size_t size);

/* From a file's first bytes. session_unlock() comes next. */
EXPORTED enum status session_read(struct session *session, const uint8_t *start,
				  size_t size, enum key_kind given,
				  const char *name);
EXPORTED enum status session_unlock(struct session *session,
				    const uint8_t *secret, size_t size,
				    const char *name);

/* Before a worker's first run. A sequential cipher's runs come in order. */
EXPORTED enum status session_begin(const struct session *session, bool decrypt);

/*
 * Encrypts the run of @count chunks from @first, and writes it with its frames
 * to @stored. All but the last chunk of @text are whole.
 */
EXPORTED void session_seal(const struct session *session, uint32_t first,
			   uint32_t count, uint8_t *text, size_t size,
			   uint8_t *stored);

/*
 * Verifies and decrypts in place at most @count chunks, and sets *@size to that
 * of their plaintext. @data goes on past them by layout's trailer, if the file
 * does.
 */
EXPORTED enum status session_open(const struct session *session, uint32_t first,
				  uint32_t count, uint8_t *data, size_t *size,
				  const char *name);

#endif
