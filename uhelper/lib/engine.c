// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The checked ways into an open engine. */
#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>

#include "engine.h"

/* This limit bounds the memory for lanes, and is still enough to fill a GPU. */
#define MAX_SEGMENT_LANES 131072

#define SAME_MEMBER(member)                      \
	(offsetof(struct lorenz_lane, member) == \
	 offsetof(struct lz_lane, member))

_Static_assert(sizeof(struct lorenz_lane) == sizeof(struct lz_lane) &&
		       SAME_MEMBER(kick) && SAME_MEMBER(src) &&
		       SAME_MEMBER(dst) && SAME_MEMBER(len) &&
		       SAME_MEMBER(decrypt),
	       "the public lane is the core's");

void lz_engine_init(struct lorenz_engine *engine)
{
	pthread_mutex_init(&engine->lock, NULL);
	engine->generation = lz_fork_generation();
}

bool lz_engine_inherited(const struct lorenz_engine *engine)
{
	return engine->generation != lz_fork_generation();
}

/* In a child, the lock may be held by a thread that is not there. */
void lz_engine_lock(struct lorenz_engine *engine)
{
	if (!lz_engine_inherited(engine))
		pthread_mutex_lock(&engine->lock);
}

void lz_engine_unlock(struct lorenz_engine *engine)
{
	if (!lz_engine_inherited(engine))
		pthread_mutex_unlock(&engine->lock);
}

void lorenz_engine_close(struct lorenz_engine *engine)
{
	if (!engine)
		return;
	if (!lz_engine_inherited(engine))
		pthread_mutex_destroy(&engine->lock);
	engine->ops->close(engine);
}

const char *lorenz_engine_device(const struct lorenz_engine *engine)
{
	const char *alias = engine->alias;

	return alias ? alias : engine->device;
}

size_t lorenz_engine_width(const struct lorenz_engine *engine)
{
	return engine->width;
}

void lorenz_engine_set_log(struct lorenz_engine *engine, lorenz_log_fn log,
			   void *context)
{
	lz_engine_lock(engine);
	engine->log = log;
	engine->log_context = context;
	if (log && *engine->passed_over.text)
		log(context, engine->passed_over.text);
	lz_engine_unlock(engine);
}

/*
 * Once an engine has given wrong bytes, other streams may hold some too. So all
 * later calls fail, and each stream's owner hears of it.
 */
static int enter(struct lorenz_engine *engine)
{
	lz_engine_lock(engine);
	return engine->caught ? lz_fail(-EILSEQ, "%s", engine->evidence.text) :
				0;
}

static int leave(struct lorenz_engine *engine, int err)
{
	if (err == -EILSEQ) {
		engine->caught = true;
		engine->evidence = lz_last_error;
	}
	lz_engine_unlock(engine);
	return err;
}

int lz_engine_run_lanes(struct lorenz_engine *engine, struct lz_lane *lanes,
			size_t count, u32 steps)
{
	int err = enter(engine);

	if (!err)
		err = lz_keep_error_unless_failed(
			engine->ops->run_lanes(engine, lanes, count, steps));
	return leave(engine, err);
}

void lz_lane_begin(struct lz_lane *lane, const struct lz_key *key,
		   const u8 iv[LZ_IV_SIZE], bool decrypt)
{
	u8 spent[LZ_IV_SIZE];

	memcpy(spent, iv, sizeof(spent));
	lz_begin(key, spent, &lane->state);
	memcpy(lane->kick, key->kick, sizeof(lane->kick));
	lane->decrypt = decrypt;
}

void lz_segment_lanes(struct lz_lane *lanes, const struct segments *segments,
		      size_t first, size_t count)
{
	u8 iv[LZ_IV_SIZE];

	memcpy(iv, segments->iv, sizeof(iv));
	lz_skip_segments(iv, first);
	for (size_t i = 0; i < count; i++) {
		size_t offset = (first + i) * LZ_SEGMENT_SIZE;
		struct lz_lane *lane = &lanes[i];

		lz_begin(segments->key, iv, &lane->state);
		memcpy(lane->kick, segments->key->kick, sizeof(lane->kick));
		lane->src = segments->src + offset;
		lane->dst = segments->dst + offset;
		lane->len = LZ_SEGMENT_SIZE;
		lane->decrypt = segments->decrypt;
	}
}

int lz_run_segments_as_lanes(struct lorenz_engine *engine,
			     const struct segments *segments)
{
	size_t most = MIN(segments->count, MAX_SEGMENT_LANES);
	struct lz_lane *lanes = malloc(most * sizeof(*lanes));
	int err = 0;

	if (!lanes)
		return lz_fail(-ENOMEM, "out of memory");
	for (size_t first = 0; first < segments->count && !err; first += most) {
		size_t count = MIN(segments->count - first, most);

		lz_segment_lanes(lanes, segments, first, count);
		err = engine->ops->run_lanes(engine, lanes, count,
					     segments->key->steps);
	}
	lz_wipe(lanes, most * sizeof(*lanes));
	free(lanes);
	return err;
}

int lz_engine_run_segments(struct lorenz_engine *engine,
			   const struct segments *segments)
{
	lz_segments_fn *run = engine->ops->run_segments ?:
				      lz_run_segments_as_lanes;
	int err = enter(engine);

	if (!err)
		err = lz_keep_error_unless_failed(run(engine, segments));
	return leave(engine, err);
}

bool lz_parse_number(u32 *value, const char *text, u32 least, u32 most)
{
	u64 number = strtoull(text, NULL, 10);

	*value = number;
	return *text && !text[strspn(text, "0123456789")] && number >= least &&
	       number <= most;
}

int lz_read_variable(u32 *value, const char *name)
{
	const char *text = secure_getenv(name);

	if (!text || !*text || lz_parse_number(value, text, 1, UINT32_MAX))
		return 0;
	return lz_fail(-EINVAL, "%s takes a number from 1 to %u, not '%.40s'",
		       name, UINT32_MAX, text);
}

const char *lz_buffers_fault(const void *dst, const void *src, size_t size)
{
	uintptr_t to = (uintptr_t)dst, from = (uintptr_t)src;

	if (size && (!dst || !src))
		return "include a NULL pointer";
	if (to != from && (to - from < size || from - to < size))
		return "overlap in part: use one buffer, or two that are apart";
	return NULL;
}

static int check_lane(const struct lz_lane *lane, size_t index)
{
	const char *fault = lz_buffers_fault(lane->dst, lane->src, lane->len);

	if (!lz_state_valid(&lane->state))
		return lz_fail(-EINVAL, "lane %zu has an invalid state", index);
	if (!lz_kick_valid(lane->kick))
		return lz_fail(-EINVAL, "lane %zu has an invalid kick", index);
	if (fault)
		return lz_fail(-EINVAL, "the buffers of lane %zu %s", index,
			       fault);
	return 0;
}

int lorenz_run_lanes(struct lorenz_engine *engine, struct lorenz_lane *lanes,
		     size_t count, uint32_t steps)
{
	struct lz_lane *core = (struct lz_lane *)lanes;

	if (steps < LORENZ_MIN_STEPS || steps > LORENZ_MAX_STEPS)
		return lz_fail(-EINVAL,
			       "%u steps asked for; the range is %d to %d",
			       steps, LORENZ_MIN_STEPS, LORENZ_MAX_STEPS);
	if (!count)
		return 0;
	if (!engine || !lanes)
		return lz_fail(-EINVAL, "the engine or the lanes are NULL");
	for (size_t i = 0; i < count; i++) {
		int err = check_lane(&core[i], i);

		if (err)
			return err;
	}
	return lz_engine_run_lanes(engine, core, count, steps);
}
