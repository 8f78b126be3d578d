// SPDX-License-Identifier: GPL-2.0-only
/* What the checks of each batch catch, and how auto goes on afterwards. */
#include <errno.h>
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
	{ LAST_BYTE, -EILSEQ, "wrong last bytes", "a sample differs", 1 },
	{ LAST_STATE, -EILSEQ, "wrong last states", "a sample differs", 1 },
	{ SLEEP, -EIO, "a suspend", "the machine slept" },
};

static struct lz_error heard;
static unsigned int messages;

LINKED(wrap, lz_cuda_open);

int wrap_lz_cuda_open(struct lorenz_engine **engine)
{
	return model_open(engine);
}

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

/* Only an engine that was caught with wrong bytes refuses the next call. */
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
		  (trouble->err == -EILSEQ ? -EILSEQ : 0);
	lorenz_engine_close(engine);
	return passed;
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

/* Lanes longer than a batch are left half done; segments are done in place. */
static bool auto_finishes(const struct trouble *trouble, struct job *job,
			  unsigned long good_batches)
{
	static u8 text[2][SEGMENTS * LORENZ_SEGMENT_SIZE];
	struct lorenz_engine *engine;
	bool passed;

	model = (struct model){ 0 };
	engine = must_open("auto");
	lorenz_engine_set_log(engine, hear, NULL);
	messages = 0;
	passed = job_passes(engine, (struct shape){ 2, 512, 512, 8 }) &&
		 strstr(lorenz_engine_device(engine), MODEL_NAME);

	arm(trouble, good_batches);
	lz_fail(0, "the caller's");
	if (job)
		passed &= !job_run(job, engine);
	else
		passed &= !encrypt_in_place(engine, text[0]) &&
			  !encrypt_in_place(engine, text[1]) &&
			  !memcmp(text[0], text[1], sizeof(text[0]));
	passed &= messages == 1 && strstr(heard.text, "the CPU takes over") &&
		  strstr(heard.text, trouble->words) && !model.open &&
		  !strcmp(lorenz_error(), "the caller's") &&
		  !strcmp(lorenz_engine_device(engine), lorenz_cpu_backend(0));
	lorenz_engine_close(engine);
	return passed;
}

static void test_wrong_from_the_start(void)
{
	struct lorenz_engine *engine;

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
	struct job *batches = job_new((struct shape){ 100, 600, 2600, 8 });

	setenv("LORENZ_GPU_THRESHOLD", "1", 1);
	for (size_t i = 0; i < ARRAY_SIZE(troubles); i++) {
		const struct trouble *trouble = &troubles[i];

		ktap_test(is_caught(trouble, launches), "%s is caught",
			  trouble->name);
		ktap_test(auto_finishes(trouble, batches, i % 5) &&
				  auto_finishes(trouble, NULL, 5 - i % 5),
			  "after %s, auto says so and finishes on the CPU",
			  trouble->name);
	}
	test_wrong_from_the_start();
	job_free(launches);
	job_free(batches);
	return ktap_finish();
}
