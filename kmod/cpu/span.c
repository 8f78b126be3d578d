// SPDX-License-Identifier: GPL-2.0-only
/*
 * Spans and their scatterlists. The crypto API's walk maps one piece at a time,
 * but lanes need many places at once. With no highmem, each entry is simply
 * contiguous memory.
 */
#include <linux/cacheflush.h>

#include "span.h"

/* Moves to the entry that holds the cursor's byte, which must exist. */
static void cursor_settle(struct lorenz_cursor *cursor)
{
	while (cursor->offset >= cursor->sg->length) {
		cursor->offset -= cursor->sg->length;
		cursor->sg = sg_next(cursor->sg);
	}
}

u8 *lorenz_cursor_map(struct lorenz_cursor *cursor, unsigned int *len)
{
	cursor_settle(cursor);
	*len = min_t(size_t, *len, cursor->sg->length - cursor->offset);
	return sg_virt(cursor->sg) + cursor->offset;
}

void lorenz_cursor_copy(struct lorenz_cursor *cursor, u8 *buffer,
			unsigned int len, bool to_buffer)
{
	while (len) {
		unsigned int part = len;
		u8 *mapped = lorenz_cursor_map(cursor, &part);

		if (to_buffer)
			memcpy(buffer, mapped, part);
		else
			memcpy(mapped, buffer, part);
		cursor->offset += part;
		buffer += part;
		len -= part;
	}
}

/* The output may be mapped into a process too, so its cache is flushed. */
static void flush_output(struct skcipher_request *req)
{
	struct lorenz_cursor cursor = { req->dst };

	if (!ARCH_IMPLEMENTS_FLUSH_DCACHE_PAGE)
		return;

	for (unsigned int left = req->cryptlen; left;) {
		unsigned int part = left;
		u8 *at = lorenz_cursor_map(&cursor, &part);

		part = min_t(size_t, part, PAGE_SIZE - offset_in_page(at));
		flush_dcache_page(virt_to_page(at));
		cursor.offset += part;
		left -= part;
	}
}

int lorenz_span_open(struct lorenz_span *span, const struct lz_key *key,
		     struct skcipher_request *req, bool decrypt)
{
	/* Every cipher that walks a scatterlist refuses these contexts. */
	if (WARN_ON_ONCE(in_hardirq() || in_nmi()))
		return -EDEADLK;
	if (sg_nents_for_len(req->src, req->cryptlen) < 0 ||
	    sg_nents_for_len(req->dst, req->cryptlen) < 0)
		return -EINVAL;

	*span = (struct lorenz_span){
		.key = key,
		.src.sg = req->src,
		.dst.sg = req->dst,
		.len = req->cryptlen,
		.decrypt = decrypt,
	};
	memcpy(span->iv, req->iv, LZ_IV_SIZE);
	if (!lorenz_span_sequential(span))
		lz_skip_segments(req->iv, lorenz_span_lanes(span));
	return 0;
}

void lorenz_span_close(struct lorenz_span *span, struct skcipher_request *req)
{
	if (span->has_state)
		lz_end(span->key, req->iv, &span->state);
	flush_output(req);
	memzero_explicit(span, sizeof(*span));
}

void lorenz_span_skip(struct lorenz_span *span, unsigned int len)
{
	if (!lorenz_span_sequential(span))
		lz_skip_segments(span->iv,
				 DIV_ROUND_UP_ULL(len, LZ_SEGMENT_SIZE));
	span->src.offset += len;
	span->dst.offset += len;
	span->len -= len;
	if (span->len) {
		cursor_settle(&span->src);
		cursor_settle(&span->dst);
	}
}

void lorenz_span_state(const struct lorenz_span *span, unsigned int index,
		       struct lz_state *state)
{
	u8 iv[LZ_IV_SIZE];

	if (span->has_state) {
		*state = span->state;
		return;
	}
	memcpy(iv, span->iv, LZ_IV_SIZE);
	lz_skip_segments(iv, index);
	lz_begin(span->key, iv, state);
}
