// SPDX-License-Identifier: GPL-2.0-only
/* What the checks of each batch catch, and how auto goes on afterwards. */
#include <errno.h>
#include <malloc.h>
#include <stdlib.h>

#include "job.h"
#include "ktap.h"
#include "model.h"

#define SEGMENTS 700

static const struct trouble {
	enum fault fault;
	int err;
	const char *name, *words;
	double batch_seconds; /* with none, no time is earned for whole lanes */
} troubles[] = {
	{ REPORTED, -EIO, "a driver's error", "a reported fault" },
	{ IDLE_LAUNCH, -EILSEQ, "a launch that did nothing", "unfinished" },
	{ IDLE_LANE, -EILSEQ, "one lane left out", "unfinished" },
	{ OTHER_STEPS, -EILSEQ, "wrong arithmetic", "a sample differs" },
	{ ONE_TILE, -EILSEQ, "one bad multiprocessor", "a sample differs" },
	{ LAST_BYTE, -EILSEQ, "wrong last bytes", "a sample differs", 1 },
	{ LAST_STATE, -EILSEQ, "wrong last states", "a sample differs", 1 },
	{ SLEEP, -EIO, "a suspend", "the machine slept" },
	{ HANG, -ETIMEDOUT, "a hang", "did not answer in time" },
};

static struct lz_error heard;
static unsigned int messages;

static void hear(void *context, const char *message)
{
	strncpy(heard.text, message, sizeof(heard.text) - 1);
	messages++;
}

static void arm(const struct trouble *trouble, unsigned long good_batches)
{
	model.fault = trouble->fault;
	model.batch_seconds = trouble->batch_seconds;
	model.good_batches = good_batches;
}

/* An engine that hangs, or was caught with wrong bytes, refuses the next call. */
static bool is_caught(const struct trouble *trouble, struct job *job)
{
	struct lorenz_engine *engine;
	bool passed;

	model = (struct model){ 0 };
	engine = must_open("cuda");
	arm(trouble, 2);
	passed = job_run(job, engine) == trouble->err &&
		 strstr(lorenz_error(), trouble->words);
	model.fault = NO_FAULT;
	passed &= job_run(job, engine) ==
		  (trouble->err == -EIO ? 0 : trouble->err);
	lorenz_engine_close(engine);
	model_wake();
	return passed && !model.open;
}

static int encrypt_in_place(struct lorenz_engine *engine, u8 *text)
{
	static const u8 iv[LORENZ_IV_SIZE];
	size_t size = SEGMENTS * LORENZ_SEGMENT_SIZE;
	struct lorenz_stream *stream;
	int err;

	memset(text, 'a', size);
	err = lorenz_stream_new(&stream, engine, "plorenz8", LORENZ_ENCRYPT,
				"key", 3, iv);
	if (!err)
		err = lorenz_stream_update(stream, text, text, size);
	lorenz_stream_free(stream);
	return err;
}

/* Opens an auto engine, and has its GPU do one call well. */
static struct lorenz_engine *open_auto_on_gpu(void)
{
	struct lorenz_engine *engine;

	model = (struct model){ 0 };
	engine = must_open("auto");
	lorenz_engine_set_log(engine, hear, NULL);
	messages = 0;
	if (!job_passes(engine, (struct shape){ 2, 512, 512, 8 }) ||
	    !strstr(lorenz_engine_device(engine), MODEL_NAME))
		abort();
	return engine;
}

/* Lanes longer than a batch are left half done; segments are done in place. */
static bool auto_finishes(const struct trouble *trouble, struct job *job,
			  unsigned long good_batches)
{
	static u8 text[2][SEGMENTS * LORENZ_SEGMENT_SIZE];
	struct lorenz_engine *engine = open_auto_on_gpu();
	bool passed = true;

	arm(trouble, good_batches);
	lz_fail(0, "the caller's");
	if (job)
		passed &= !job_run(job, engine);
	else
		passed &= !encrypt_in_place(engine, text[0]) &&
			  !encrypt_in_place(engine, text[1]) &&
			  !memcmp(text[0], text[1], sizeof(text[0]));
	model_wake();
	passed &= messages == 1 && strstr(heard.text, "the CPU takes over") &&
		  strstr(heard.text, trouble->words) && !model.open &&
		  !strcmp(lorenz_error(), "the caller's") &&
		  !strcmp(lorenz_engine_device(engine), lorenz_cpu_backend(0));
	lorenz_engine_close(engine);
	return passed;
}

/* Even a call that is too small for the GPU must tell its stream's owner. */
static bool auto_fails(const struct trouble *trouble, struct job *job,
		       unsigned long good_batches)
{
	struct job *small = job_new((struct shape){ 1, 1, 1, 8 });
	struct lorenz_engine *engine = open_auto_on_gpu();
	bool passed;

	arm(trouble, good_batches);
	passed = job_run(job, engine) == -EILSEQ &&
		 strstr(lorenz_error(), trouble->words) &&
		 !lz_fail(0, "forgotten") &&
		 job_run(small, engine) == -EILSEQ &&
		 strstr(lorenz_error(), trouble->words) && !messages;
	lorenz_engine_close(engine);
	job_free(small);
	return passed && !model.open;
}

/*
 * With one sample a batch, a bad multiprocessor would show once in forty times.
 */
static bool finds_bad_multiprocessor_at_once(void)
{
	struct job *job = job_new((struct shape){ 4 * 40 * 32, 4, 8, 8 });
	bool passed = true;

	for (int i = 0; i < 5; i++) {
		struct lorenz_engine *engine;

		model = (struct model){ .multiprocessors = 40 };
		engine = must_open("cuda");
		model.batches = 0;
		model.fault = ONE_TILE;
		model.bad_tile = 7 * i;
		passed &= job_run(job, engine) == -EILSEQ && model.batches == 1;
		lorenz_engine_close(engine);
	}
	job_free(job);
	return passed;
}

static bool finds_bad_column(void)
{
	struct job *job = job_new((struct shape){ 32, 4, 4, 8 });
	struct lorenz_engine *engine;
	int err = JOB_WRONG;

	model = (struct model){ 0 };
	engine = must_open("cuda");
	model.fault = ONE_COLUMN;
	for (int i = 0; i < 1000 && err == JOB_WRONG; i++)
		err = job_run(job, engine);
	lorenz_engine_close(engine);
	job_free(job);
	return err == -EILSEQ;
}

LINKED(real, free);
LINKED(wrap, free);

static const u8 marked_iv[LORENZ_IV_SIZE] = "look for me in freed memory";
static const void *watched;
static bool freed_wiped;

void wrap_free(void *block)
{
	if (block && block == watched)
		freed_wiped = !memmem(block, malloc_usable_size(block),
				      marked_iv, sizeof(marked_iv));
	real_free(block);
}

/* Going on would give bytes from the wrong place in the message. */
static void test_failed_stream(void)
{
	struct lorenz_engine *engine;
	struct lorenz_stream *stream;
	u8 text[LORENZ_IV_SIZE] = { 0 };
	bool passed;

	model = (struct model){ 0 };
	engine = must_open("cuda");
	if (lorenz_stream_new(&stream, engine, "lorenz8", LORENZ_ENCRYPT, "key",
			      3, marked_iv))
		abort();
	model.fault = REPORTED;
	passed = lorenz_stream_update(stream, text, text, 1) == -EIO;
	model.fault = NO_FAULT;
	passed &= lorenz_stream_update(stream, text, text, 1) == -EPIPE &&
		  lorenz_stream_iv(stream, text) == -EPIPE;
	lorenz_stream_reset(stream, marked_iv);
	ktap_test(passed && !lorenz_stream_update(stream, text, text, 1),
		  "a stream that has failed refuses work until it is reset");

	watched = stream;
	lorenz_stream_free(stream);
	watched = NULL;
	ktap_test(freed_wiped, "a stream is wiped before it is freed");
	lorenz_engine_close(engine);
}

/* How long a call of @count segments waits for a GPU that hangs. */
static double patience_for(size_t count, u32 steps, bool *wiped)
{
	static struct lz_lane lanes[4 * 256];
	static u8 text[LZ_SEGMENT_SIZE];
	const struct lz_batch *batch;
	struct lorenz_engine *engine;

	model = (struct model){ 0 };
	engine = must_open("cuda");
	for (size_t i = 0; i < count; i++)
		lanes[i] = (struct lz_lane){ .src = text, .len = sizeof(text) };
	model.fault = HANG;
	if (lz_engine_run_lanes(engine, lanes, count, steps) != -ETIMEDOUT)
		abort();
	batch = &((struct lz_gpu *)engine)->slots[0].batch;
	*wiped &= sodium_is_zero((const u8 *)batch->rows, batch->size);
	lorenz_engine_close(engine);
	model_wake();
	return model.now;
}

static void test_deadlines(void)
{
	/* A T4 at its base clock, with every slot full at 3000 steps. */
	double slowest = 4 * 8 * 512 * 27012.0 * 16 / 585e6;
	bool wiped = true;
	double small = patience_for(1, 16, &wiped);
	double large = patience_for(1024, 3000, &wiped);
	struct lorenz_engine *engine;

	if (!ktap_test(small >= 10 && small < 11 && large > 10 + 3 * slowest &&
			       large < 61,
		       "the deadline grows with the work, from 10 s to 60 s"))
		ktap_note("%.1f s and %.1f s", small, large);
	ktap_test(wiped,
		  "the host's buffers are wiped while the GPU still hangs");

	model = (struct model){ .fault = HANG_OPENING };
	ktap_test(lorenz_engine_open(&engine, "cuda", 0) == -ETIMEDOUT &&
			  model.now >= 40 && model.now < 41 && lz_gpu_hung(),
		  "a driver that does not start gets 40 s");
	model_wake();
}

static void test_wrong_from_the_start(void)
{
	struct lorenz_engine *engine;

	model = (struct model){ .multiprocessors = 40,
				.fault = ONE_TILE,
				.bad_tile = 39 };
	ktap_test(
		lorenz_engine_open(&engine, "cuda", 0) == -EIO,
		"opening tries every multiprocessor, as a small call would not");

	model = (struct model){ .fault = OTHER_STEPS };
	ktap_test(lorenz_engine_open(&engine, "cuda", 0) == -EIO &&
			  strstr(lorenz_error(), "known-answer"),
		  "a GPU that is wrong from the start does not open");

	engine = must_open("auto");
	lorenz_engine_set_log(engine, hear, NULL);
	messages = 0;
	ktap_test(job_passes(engine, (struct shape){ 2, 512, 512, 8 }) &&
			  messages == 1 && strstr(heard.text, "known-answer"),
		  "auto says so, and uses the CPU");
	lorenz_engine_close(engine);
}

int main(void)
{
	struct job *launches = job_new((struct shape){ 130, 30, 40, 1000 });
	struct job *batches = job_new((struct shape){ 100, 1200, 5200, 8 });

	setenv("LORENZ_GPU_THRESHOLD", "1", 1);
	for (size_t i = 0; i < ARRAY_SIZE(troubles); i++) {
		const struct trouble *trouble = &troubles[i];

		ktap_test(is_caught(trouble, launches), "%s is caught",
			  trouble->name);
		if (trouble->err == -EILSEQ)
			ktap_test(auto_fails(trouble, batches, i % 5),
				  "after %s, every call of auto fails",
				  trouble->name);
		else
			ktap_test(
				auto_finishes(trouble, batches, i % 5) &&
					auto_finishes(trouble, NULL, 3 - i % 3),
				"after %s, auto says so and finishes on the CPU",
				trouble->name);
	}
	ktap_test(finds_bad_multiprocessor_at_once(),
		  "one bad multiprocessor of 40 is caught in the first batch");
	ktap_test(finds_bad_column(),
		  "the sample comes to every lane of a tile");
	test_failed_stream();
	test_deadlines();
	test_wrong_from_the_start();
	job_free(launches);
	job_free(batches);
	return ktap_finish();
}
