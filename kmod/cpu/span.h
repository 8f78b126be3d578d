/* SPDX-License-Identifier: GPL-2.0-only */
/* Spans: stretches of a request, which can be cut off and run anywhere. */
#ifndef LORENZ_SPAN_H
#define LORENZ_SPAN_H

#include <crypto/skcipher.h>
#include <linux/scatterlist.h>

#include "cipher/backend.h"
#include "cipher/cipher.h"
#include "uapi/lorenz_netlink.h"

/* dm-crypt has no larger sector. */
#define LORENZ_MAX_SECTOR 4096U

/* A cursor is a place in a scatterlist. @offset may pass the entry's end. */
struct lorenz_cursor {
	struct scatterlist *sg;
	size_t offset;
};

/**
 * struct lorenz_span - consecutive bytes of one message
 * @owner: for whoever cuts spans up and puts them together again
 * @key: the message's key
 * @src: the first byte to read
 * @dst: the first byte to write
 * @len: how many there are
 * @booked: the owner's copy of @len, which running the span uses up
 * @decrypt: the direction
 * @has_state: whether it is sequential, and some of the message has been run
 * @state: if so, the state at the first byte
 * @iv: if not, the IV from which its first lane begins
 */
struct lorenz_span {
	void *owner;
	const struct lz_key *key;
	struct lorenz_cursor src;
	struct lorenz_cursor dst;
	unsigned int len;
	unsigned int booked;
	bool decrypt;
	bool has_state;
	union {
		struct lz_state state;
		u8 iv[LZ_IV_SIZE];
	};
};

/* Returns the cursor's byte, and cuts *@len to what is contiguous with it. */
u8 *lorenz_cursor_map(struct lorenz_cursor *cursor, unsigned int *len);

/* Copies as sg_copy_buffer() does, and moves the cursor on. */
void lorenz_cursor_copy(struct lorenz_cursor *cursor, u8 *buffer,
			unsigned int len, bool to_buffer);

/*
 * Makes a span of all of @req, which is not empty. A segmented request's next IV
 * is written back at once: with AIO, a socket may be using it again before this
 * request is done.
 */
int lorenz_span_open(struct lorenz_span *span, const struct lz_key *key,
		     struct skcipher_request *req, bool decrypt);

/*
 * When the span is used up, this writes a sequential IV back and wipes the
 * span. The caller then wipes the stack.
 */
void lorenz_span_close(struct lorenz_span *span, struct skcipher_request *req);

/* Drops whole lanes from the front. A sequential state is left as it is. */
void lorenz_span_skip(struct lorenz_span *span, unsigned int len);

/* Gives the first state of the lane that is @index lanes from the front. */
void lorenz_span_state(const struct lorenz_span *span, unsigned int index,
		       struct lz_state *state);

static inline bool lorenz_span_sequential(const struct lorenz_span *span)
{
	return span->key->mode == LZ_SEQUENTIAL;
}

static inline void lorenz_span_set_state(struct lorenz_span *span,
					 const struct lz_state *state)
{
	span->state = *state;
	span->has_state = true;
}

/* Returns how many lanes of a message could run at once. */
static inline unsigned int lorenz_lanes(const struct lz_key *key,
					unsigned int len)
{
	if (key->mode == LZ_SEQUENTIAL)
		return len > 0;
	return DIV_ROUND_UP_ULL(len, LZ_SEGMENT_SIZE);
}

static inline unsigned int lorenz_span_lanes(const struct lorenz_span *span)
{
	return lorenz_lanes(span->key, span->len);
}

/*
 * Returns the length of lane @index. A sequential message goes a slice at a
 * time.
 */
static inline unsigned int lorenz_lane_len(const struct lorenz_span *span,
					   unsigned int index)
{
	return min_t(size_t, LORENZ_NL_MAX_LANE_BYTES,
		     lz_lane_size(span->key,
				  span->len - index * LZ_SEGMENT_SIZE));
}

#endif
