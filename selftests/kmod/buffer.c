// SPDX-License-Identifier: GPL-2.0-only
/* Scatterlists of many shapes, with guard bytes around their entries. */
#include "test.h"

#include <linux/vmalloc.h>

#define GUARD 0xa5
#define MAX_GAP 3
#define SHIFT 100

struct piece {
	size_t offset;
	unsigned int len;
};

static unsigned int piece_len(enum shape shape)
{
	static const unsigned int ragged_limits[] = { 1, 20, 700, 9000 };

	if (shape == SHAPE_CRUMBS)
		return 1 + test_random_below(3);
	if (shape == SHAPE_RAGGED)
		return test_random_below(ragged_limits[test_random_below(4)]);
	return UINT_MAX;
}

/* Returns how many pieces; with @paged none crosses the end of a page. */
static unsigned int cut(struct piece *pieces, unsigned int len,
			enum shape shape, bool paged)
{
	size_t offset = shape == SHAPE_SHIFTED_PAGES ? SHIFT : 0;
	unsigned int count = 0, part = 1;

	for (; len; len -= part) {
		/* No two pieces in a row are empty, which bounds their number. */
		part = clamp_t(unsigned int, piece_len(shape), !part, len);
		if (shape >= SHAPE_RAGGED)
			offset += test_random_below(MAX_GAP + 1);
		if (paged)
			part = min_t(size_t, part,
				     PAGE_SIZE - offset_in_page(offset));
		pieces[count++] = (struct piece){ offset, part };
		offset += part;
	}
	return count;
}

bool buffer_alloc(struct buffer *buffer, unsigned int len, enum shape shape)
{
	bool paged = shape == SHAPE_PAGES || shape == SHAPE_SHIFTED_PAGES ||
		     len > SZ_16K;
	size_t most = shape >= SHAPE_RAGGED ? 2 * len : len / PAGE_SIZE + 2;
	struct piece *pieces = kvmalloc_array(most, sizeof(*pieces),
					      GFP_KERNEL);
	struct scatterlist *sg;
	unsigned int count, i;
	bool allocated;

	if (!EXPECT(pieces))
		return false;
	count = cut(pieces, len, shape, paged);
	buffer->arena_size = pieces[count - 1].offset + pieces[count - 1].len +
			     MAX_GAP;
	buffer->arena = paged ? vmalloc(buffer->arena_size) :
				kmalloc(buffer->arena_size, GFP_KERNEL);

	/* A long table is chained. */
	allocated = EXPECT(buffer->arena) &&
		    EXPECT(!sg_alloc_table(&buffer->table, count, GFP_KERNEL));
	if (allocated) {
		memset(buffer->arena, GUARD, buffer->arena_size);
		for_each_sg(buffer->table.sgl, sg, count, i) {
			u8 *at = buffer->arena + pieces[i].offset;

			sg_set_page(sg,
				    paged ? vmalloc_to_page(at) :
					    virt_to_page(at),
				    pieces[i].len, offset_in_page(at));
		}
	}
	kvfree(pieces);
	return allocated;
}

void buffer_free(struct buffer *buffer)
{
	sg_free_table(&buffer->table);
	kvfree(buffer->arena);
}

void buffer_fill(struct buffer *buffer, const u8 *bytes)
{
	for (struct scatterlist *sg = buffer->table.sgl; sg; sg = sg_next(sg)) {
		memcpy(sg_virt(sg), bytes, sg->length);
		bytes += sg->length;
	}
}

bool buffer_holds(struct buffer *buffer, const u8 *bytes)
{
	for (struct scatterlist *sg = buffer->table.sgl; sg; sg = sg_next(sg)) {
		if (memcmp(sg_virt(sg), bytes, sg->length))
			return false;
		memset(sg_virt(sg), GUARD, sg->length);
		bytes += sg->length;
	}
	return !buffer_touched(buffer, 0, buffer->arena_size);
}

bool buffer_touched(struct buffer *buffer, size_t offset, size_t len)
{
	return memchr_inv(buffer->arena + offset, GUARD, len);
}
