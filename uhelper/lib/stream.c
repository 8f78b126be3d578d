// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Streams: messages that arrive in pieces of any size. */
#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>

#include "engine.h"

struct lorenz_stream {
	struct lorenz_engine *engine;
	struct stream_key key;
	bool decrypt, failed, lacks_iv;
	u8 iv[LZ_IV_SIZE]; /* as the message began */
	u64 position;
	struct lz_lane lane; /* the message, or its unfinished segment */
	void *session;
};

int lorenz_stream_new(struct lorenz_stream **stream,
		      struct lorenz_engine *engine, const char *name,
		      enum lorenz_direction direction, const void *key,
		      size_t key_size, const uint8_t iv[LORENZ_IV_SIZE])
{
	struct lorenz_variant variant;
	struct lorenz_stream *s;
	int err;

	if (!stream)
		return lz_fail(-EINVAL, "the place for the stream is NULL");
	*stream = NULL;
	if (!engine || !key || !iv)
		return lz_fail(-EINVAL, "the engine, key or IV is NULL");
	err = lorenz_variant_parse(&variant, name);
	if (err)
		return err;
	if (direction != LORENZ_ENCRYPT && direction != LORENZ_DECRYPT)
		return lz_fail(-EINVAL, "unknown direction %d", direction);

	s = calloc(1, sizeof(*s));
	if (!s)
		return lz_fail(-ENOMEM, "out of memory");
	if (!lz_key_init(&s->key.schedule,
			 variant.segmented ? LZ_SEGMENTED : LZ_SEQUENTIAL,
			 variant.steps, key, key_size)) {
		free(s);
		return lz_fail(-EINVAL, "a key has %d to %d bytes, not %zu",
			       LZ_MIN_KEY_SIZE, LZ_MAX_KEY_SIZE, key_size);
	}
	s->engine = engine;
	s->decrypt = direction == LORENZ_DECRYPT;
	memcpy(s->iv, iv, sizeof(s->iv));

	if (engine->ops->sessions) {
		s->key.size = key_size;
		memcpy(s->key.bytes, key, key_size);
		/* The session opens now, so that a missing variant fails here. */
		err = engine->ops->sessions->open(engine, &s->session, &s->key,
						  s->iv, s->decrypt);
	}
	if (err)
		lorenz_stream_free(s);
	else
		*stream = s;
	return err;
}

void lorenz_lane_init(struct lorenz_lane *lane,
		      const struct lorenz_stream *stream,
		      const uint8_t iv[LORENZ_IV_SIZE])
{
	if (stream && iv)
		lz_lane_begin((struct lz_lane *)lane, &stream->key.schedule, iv,
			      stream->decrypt);
	else
		memset(lane->state, 0xff, sizeof(lane->state));
}

/* Gives the IV of the first segment that has not been started. */
static void next_segment_iv(const struct lorenz_stream *stream,
			    u8 iv[LZ_IV_SIZE])
{
	memcpy(iv, stream->iv, LZ_IV_SIZE);
	lz_skip_segments(iv, howmany(stream->position, LZ_SEGMENT_SIZE));
}

static int continue_lane(struct lorenz_stream *stream, u8 *dst, const u8 *src,
			 size_t size)
{
	stream->lane.src = src;
	stream->lane.dst = dst;
	stream->lane.len = size;
	stream->position += size;
	return lz_engine_run_lanes(stream->engine, &stream->lane, 1,
				   stream->key.schedule.steps);
}

static int update_sequential(struct lorenz_stream *stream, u8 *dst,
			     const u8 *src, size_t size)
{
	if (!stream->position)
		lz_lane_begin(&stream->lane, &stream->key.schedule, stream->iv,
			      stream->decrypt);
	return continue_lane(stream, dst, src, size);
}

/* Runs the rest of an open segment, whole ones, and the start of another. */
static int update_segmented(struct lorenz_stream *stream, u8 *dst,
			    const u8 *src, size_t size)
{
	size_t unfinished = -stream->position % LZ_SEGMENT_SIZE;
	size_t head = MIN(size, unfinished);
	size_t tail = (size - head) % LZ_SEGMENT_SIZE;
	u8 iv[LZ_IV_SIZE];
	struct segments whole = {
		.key = &stream->key.schedule,
		.iv = iv,
		.src = src + head,
		.dst = dst + head,
		.count = (size - head) / LZ_SEGMENT_SIZE,
		.decrypt = stream->decrypt,
	};
	int err = 0;

	if (head)
		err = continue_lane(stream, dst, src, head);
	if (whole.count && !err) {
		next_segment_iv(stream, iv);
		stream->position += whole.count * LZ_SEGMENT_SIZE;
		err = lz_engine_run_segments(stream->engine, &whole);
	}
	if (tail && !err) {
		next_segment_iv(stream, iv);
		lz_lane_begin(&stream->lane, whole.key, iv, stream->decrypt);
		err = continue_lane(stream, dst + size - tail,
				    src + size - tail, tail);
	}
	return err;
}

static int update_session(struct lorenz_stream *stream, u8 *dst, const u8 *src,
			  size_t size)
{
	const struct session_ops *ops = stream->engine->ops->sessions;
	int err = 0;

	if (!stream->session)
		err = ops->open(stream->engine, &stream->session, &stream->key,
				stream->iv, stream->decrypt);
	stream->position += size;
	return err ? err : ops->update(stream->session, dst, src, size);
}

static int check_usable(const struct lorenz_stream *stream)
{
	if (!stream)
		return lz_fail(-EINVAL, "the stream is NULL");
	if (stream->lacks_iv)
		return lz_fail(-EINVAL, "the stream was reset to a NULL IV");
	if (stream->failed)
		return lz_fail(-EPIPE, "the stream failed earlier; reset it");
	return 0;
}

int lorenz_stream_update(struct lorenz_stream *stream, void *dst,
			 const void *src, size_t size)
{
	const char *fault = lz_buffers_fault(dst, src, size);
	int err = check_usable(stream);

	if (err || !size)
		return err;
	if (fault)
		return lz_fail(-EINVAL, "the buffers %s", fault);
	if (stream->engine->ops->sessions)
		err = update_session(stream, dst, src, size);
	else if (stream->key.schedule.mode == LZ_SEGMENTED)
		err = update_segmented(stream, dst, src, size);
	else
		err = update_sequential(stream, dst, src, size);
	stream->failed = err != 0;
	return err;
}

int lorenz_stream_iv(const struct lorenz_stream *stream,
		     uint8_t iv[LORENZ_IV_SIZE])
{
	int err = check_usable(stream);

	if (err)
		return err;
	if (!iv)
		return lz_fail(-EINVAL, "the place for the IV is NULL");
	if (stream->key.schedule.mode == LZ_SEGMENTED || !stream->position) {
		next_segment_iv(stream, iv);
		return 0;
	}
	if (stream->engine->ops->sessions)
		return lz_fail(-EOPNOTSUPP, "AF_ALG does not return the IV");
	lz_end(&stream->key.schedule, iv, &stream->lane.state);
	return 0;
}

static void end_message(struct lorenz_stream *stream)
{
	if (stream->session)
		stream->engine->ops->sessions->close(stream->session);
	stream->session = NULL;
	stream->position = 0;
	stream->failed = false;
	lz_wipe(&stream->lane, sizeof(stream->lane));
}

void lorenz_stream_reset(struct lorenz_stream *stream,
			 const uint8_t iv[LORENZ_IV_SIZE])
{
	if (!stream)
		return;
	end_message(stream);
	stream->lacks_iv = !iv;
	if (iv)
		memcpy(stream->iv, iv, sizeof(stream->iv));
}

void lorenz_stream_free(struct lorenz_stream *stream)
{
	if (!stream)
		return;
	end_message(stream);
	lz_wipe(stream, sizeof(*stream));
	free(stream);
}
