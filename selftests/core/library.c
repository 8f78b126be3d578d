// SPDX-License-Identifier: GPL-2.0-only
/* Usage: library VECTORS. The public interface, on the CPU. */
#include <errno.h>
#include <fenv.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "backends.h"
#include "ktap.h"
#include "vector-file.h"

#define SHARED_SIZE 300000
#define LANES 200

static const uint8_t zero_iv[LORENZ_IV_SIZE];

static struct lorenz_engine *open_engine(const char *name, unsigned int threads)
{
	struct lorenz_engine *engine;

	if (lorenz_engine_open(&engine, name, threads)) {
		ktap_test(false, "opening %s: %s", name, lorenz_error());
		exit(ktap_finish());
	}
	return engine;
}

static struct lorenz_stream *new_stream(struct lorenz_engine *engine,
					const char *name, const char *key)
{
	struct lorenz_stream *stream;

	if (lorenz_stream_new(&stream, engine, name, LORENZ_ENCRYPT, key,
			      strlen(key), zero_iv))
		abort();
	return stream;
}

static bool update_in_pieces(struct lorenz_stream *stream, uint8_t *dst,
			     const uint8_t *src, size_t size)
{
	static const size_t limits[] = { 2, 40, 600, 1100, 70000 };

	for (size_t at = 0, piece; at < size; at += piece) {
		piece = test_random_below(limits[test_random_below(5)]);
		if (piece > size - at)
			piece = size - at;
		if (lorenz_stream_update(stream, dst + at, src + at, piece))
			return false;
	}
	return true;
}

static bool iv_is(const struct lorenz_stream *stream, const uint8_t *expected)
{
	uint8_t iv[LORENZ_IV_SIZE];

	return !lorenz_stream_iv(stream, iv) &&
	       !memcmp(iv, expected, sizeof(iv));
}

static bool streams_agree(const struct vector *v, void *engine)
{
	struct lorenz_stream *encrypt, *decrypt;
	uint8_t *text = must_alloc(v->size);
	bool passed;

	if (lorenz_stream_new(&encrypt, engine, v->name, LORENZ_ENCRYPT, v->key,
			      v->key_size, v->iv) ||
	    lorenz_stream_new(&decrypt, engine, v->name, LORENZ_DECRYPT, v->key,
			      v->key_size, v->iv))
		abort();

	passed = !lorenz_stream_update(encrypt, NULL, NULL, 0) &&
		 iv_is(encrypt, v->iv) &&
		 !lorenz_stream_update(encrypt, text, v->plaintext, v->size) &&
		 is_ciphertext_of(v, text) && iv_is(encrypt, v->iv_after);

	memset(text, 0, v->size);
	lorenz_stream_reset(encrypt, v->iv);
	passed &= update_in_pieces(encrypt, text, v->plaintext, v->size) &&
		  is_ciphertext_of(v, text) && iv_is(encrypt, v->iv_after);
	passed &= update_in_pieces(decrypt, text, text, v->size) &&
		  !memcmp(text, v->plaintext, v->size) &&
		  iv_is(decrypt, v->iv_after);

	lorenz_stream_free(encrypt);
	lorenz_stream_free(decrypt);
	free(text);
	return passed;
}

static void test_vectors(const char *path, const char *name,
			 unsigned int threads, const char *remark)
{
	struct lorenz_engine *engine = open_engine(name, threads);

	ktap_test(check_vector_file(path, streams_agree, engine),
		  "known answers, whole and in pieces: %s, %u threads%s", name,
		  threads, remark);
	lorenz_engine_close(engine);
}

static void test_rounding_mode(const char *path)
{
	fesetround(FE_UPWARD);
	feclearexcept(FE_ALL_EXCEPT);
	test_vectors(path, "cpu", 2, ", rounding upward");
	ktap_test(fegetround() == FE_UPWARD && !fetestexcept(FE_ALL_EXCEPT),
		  "the caller's rounding mode and flags are kept");
	fesetround(FE_TONEAREST);
}

/* Each lane, run in two halves, must be the stream that it was begun from. */
static void test_lanes(struct lorenz_engine *engine)
{
	static uint8_t plain[LANES][300], out[LANES][300], expected[LANES][300];
	struct lorenz_lane lanes[LANES];
	size_t rest[LANES];
	bool passed = true;

	test_random_fill(plain, sizeof(plain));
	for (size_t i = 0; i < LANES; i++) {
		size_t len = test_random_below(sizeof(plain[i]));
		struct lorenz_stream *stream;
		char key[16];

		snprintf(key, sizeof(key), "key %zu", i);
		stream = new_stream(engine, i % 2 ? "lorenz99" : "plorenz99",
				    key);
		lorenz_lane_init(&lanes[i], stream, zero_iv);
		lanes[i].src = plain[i];
		lanes[i].dst = out[i];
		lanes[i].len = len / 2;
		rest[i] = len - len / 2;
		passed &= !lorenz_stream_update(stream, expected[i], plain[i],
						len);
		lorenz_stream_free(stream);
	}
	passed &= !lorenz_run_lanes(engine, lanes, LANES, 99);
	for (size_t i = 0; i < LANES; i++)
		lanes[i].len = rest[i];
	passed &= !lorenz_run_lanes(engine, lanes, LANES, 99);
	ktap_test(passed && !memcmp(out, expected, sizeof(out)),
		  "the lane call matches streams");
}

static void *encrypt_zeros(void *engine)
{
	struct lorenz_stream *stream = new_stream(engine, "plorenz16",
						  "shared");
	uint8_t *text = must_alloc(SHARED_SIZE);

	memset(text, 0, SHARED_SIZE);
	for (size_t at = 0; at < SHARED_SIZE; at += SHARED_SIZE / 3)
		if (lorenz_stream_update(stream, text + at, text + at,
					 SHARED_SIZE / 3))
			abort();
	lorenz_stream_free(stream);
	return text;
}

static void test_sharing(struct lorenz_engine *engine)
{
	void *expected = encrypt_zeros(engine), *text;
	pthread_t threads[4];
	bool passed = true;

	for (size_t i = 0; i < 4; i++)
		if (pthread_create(&threads[i], NULL, encrypt_zeros, engine))
			abort();
	for (size_t i = 0; i < 4; i++) {
		pthread_join(threads[i], &text);
		passed &= !memcmp(text, expected, SHARED_SIZE);
		free(text);
	}
	ktap_test(passed, "threads share an engine");
	free(expected);
}

static void refused(int err, int expected, const char *message)
{
	if (!ktap_test(err == expected && strstr(lorenz_error(), message),
		       "an error says: %s", message))
		ktap_note("got %d, %s", err, lorenz_error());
}

static void test_names(void)
{
	static const char *const good[][2] = {
		{ "lorenz", "lorenz" },
		{ "lorenz3000", "lorenz" },
		{ "plorenz8", "plorenz8" },
		{ "plorenz1000000", "plorenz1000000" },
	};
	static const char *const bad[] = {
		"",
		"p",
		"aes",
		"Lorenz",
		"lorenz7",
		"lorenz0",
		"lorenz016",
		"lorenz-16",
		"lorenz 16",
		"lorenz16x",
		"pplorenz",
		"lorenz1000001",
		"lorenz4294967312",
		"lorenz18446744073709551632",
	};
	struct lorenz_variant variant;
	char name[LORENZ_NAME_SIZE];
	bool passed = true;

	for (size_t i = 0; i < ARRAY_SIZE(good); i++) {
		passed &= !lorenz_variant_parse(&variant, good[i][0]);
		lorenz_variant_name(&variant, name);
		passed &= !strcmp(name, good[i][1]);
	}
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		passed &= lorenz_variant_parse(&variant, bad[i]) == -EINVAL &&
			  strstr(lorenz_error(), bad[i]);
	ktap_test(passed, "variant names");
}

static void test_refusals(struct lorenz_engine *engine)
{
	struct lorenz_stream *stream = new_stream(engine, "lorenz16", "k");
	uint8_t text[LORENZ_MAX_KEY_SIZE + 1] = { 0 };
	struct lorenz_lane lanes[2] = {
		{ .src = text, .dst = text, .len = 1 }
	};
	struct lorenz_engine *other;

	lorenz_lane_init(&lanes[0], stream, zero_iv);
	lorenz_stream_free(stream);

	refused(lorenz_engine_open(&other, "gpu", 0), -EINVAL,
		"unknown engine 'gpu'");
	refused(lorenz_engine_open(&other, "cpu:mmx", 0), -ENODEV,
		"no back end 'mmx'");
	refused(lorenz_engine_open(&other, "cpu", 1025), -EINVAL,
		"the limit is 1024");
	refused(lorenz_stream_new(&stream, engine, "lorenz", LORENZ_ENCRYPT,
				  text, 0, zero_iv),
		-EINVAL, "1 to 128 bytes, not 0");
	refused(lorenz_stream_new(&stream, engine, "lorenz", LORENZ_ENCRYPT,
				  text, sizeof(text), zero_iv),
		-EINVAL, "1 to 128 bytes, not 129");
	refused(lorenz_run_lanes(engine, lanes, 1, 7), -EINVAL, "7 steps");

	lanes[1] = lanes[0];
	lanes[1].state[0] = 29 * 10000000000000ULL;
	refused(lorenz_run_lanes(engine, lanes, 2, 16), -EINVAL,
		"lane 1 has an invalid state");
	lanes[1] = lanes[0];
	lanes[1].kick[2] = -1;
	refused(lorenz_run_lanes(engine, lanes, 2, 16), -EINVAL,
		"lane 1 has an invalid kick");
	ktap_test(lanes[0].len == 1, "a refused call does no work");
}

static void test_buffers(struct lorenz_engine *engine)
{
	struct lorenz_stream *stream = new_stream(engine, "plorenz16", "k");
	uint8_t text[16] = { 0 }, expected[8] = { 0 };
	struct lorenz_lane lane = { .src = text, .dst = text + 7, .len = 8 };

	lorenz_lane_init(&lane, stream, zero_iv);
	refused(lorenz_run_lanes(engine, &lane, 1, 16), -EINVAL,
		"the buffers of lane 0 overlap in part");
	lane.dst = NULL;
	refused(lorenz_run_lanes(engine, &lane, 1, 16), -EINVAL,
		"the buffers of lane 0 include a NULL");
	refused(lorenz_stream_update(stream, text + 7, text, 8), -EINVAL,
		"overlap in part");
	refused(lorenz_stream_update(stream, text, text + 1, 8), -EINVAL,
		"use one buffer, or two that are apart");
	refused(lorenz_stream_update(stream, text, NULL, 8), -EINVAL,
		"include a NULL");

	lorenz_stream_update(stream, text + 8, text, 8);
	lorenz_stream_reset(stream, zero_iv);
	ktap_test(!lorenz_stream_update(stream, expected, expected, 8) &&
			  !memcmp(text + 8, expected, 8),
		  "refused buffers leave the stream as it was; they may touch");
	lorenz_stream_free(stream);
}

static void test_null(struct lorenz_engine *engine)
{
	struct lorenz_stream *stream = new_stream(engine, "lorenz16", "k");
	struct lorenz_lane lane = { 0 };
	struct lorenz_variant variant;
	struct lorenz_stream *other;
	struct lorenz_engine *none;
	uint8_t iv[LORENZ_IV_SIZE];
	bool passed = true;
	const int results[] = {
		lorenz_engine_open(NULL, "cpu", 1),
		lorenz_engine_open(&none, NULL, 1),
		lorenz_variant_parse(&variant, NULL),
		lorenz_variant_parse(NULL, "lorenz"),
		lorenz_stream_new(NULL, engine, "lorenz", 0, "k", 1, zero_iv),
		lorenz_stream_new(&other, NULL, "lorenz", 0, "k", 1, zero_iv),
		lorenz_stream_new(&other, engine, NULL, 0, "k", 1, zero_iv),
		lorenz_stream_new(&other, engine, "lorenz", 0, NULL, 1,
				  zero_iv),
		lorenz_stream_new(&other, engine, "lorenz", 0, "k", 1, NULL),
		lorenz_stream_update(NULL, iv, iv, 1),
		lorenz_stream_iv(NULL, iv),
		lorenz_stream_iv(stream, NULL),
		lorenz_run_lanes(NULL, &lane, 1, 16),
		lorenz_run_lanes(engine, NULL, 1, 16),
	};

	for (size_t i = 0; i < ARRAY_SIZE(results); i++)
		passed &= results[i] == -EINVAL;
	ktap_test(passed, "NULL is refused wherever an error can be returned");

	lorenz_lane_init(&lane, stream, NULL);
	refused(lorenz_run_lanes(engine, &lane, 1, 16), -EINVAL,
		"lane 0 has an invalid state");
	lorenz_stream_reset(stream, NULL);
	refused(lorenz_stream_update(stream, iv, zero_iv, 1), -EINVAL,
		"reset to a NULL IV");
	lorenz_stream_reset(stream, zero_iv);
	ktap_test(iv_is(stream, zero_iv), "another reset mends that");
	lorenz_stream_free(stream);
}

/* Keys of all ones give the largest kicks of their length. */
static void test_largest_kicks(struct lorenz_engine *engine)
{
	char key[16] = "";
	bool passed = true;

	for (size_t size = 1; size < sizeof(key); size++) {
		struct lorenz_lane lane = { 0 };
		struct lorenz_stream *stream;

		memset(key, 0xff, size);
		stream = new_stream(engine, "lorenz16", key);
		lorenz_lane_init(&lane, stream, zero_iv);
		passed &= !lorenz_run_lanes(engine, &lane, 1, 16);
		lorenz_stream_free(stream);
	}
	ktap_test(passed, "the lane call takes every key's kick");
}

int main(int argc, char **argv)
{
	struct lorenz_engine *engine = open_engine("cpu", 3);

	if (argc != 2)
		return EXIT_FAILURE;
	for (unsigned int i = 0; lorenz_cpu_backend(i); i++) {
		char name[32];

		snprintf(name, sizeof(name), "cpu:%s", lorenz_cpu_backend(i));
		test_vectors(argv[1], name, 1 + i % 3, "");
	}
	test_vectors(argv[1], "auto", 0, "");
	test_rounding_mode(argv[1]);
	test_lanes(engine);
	test_sharing(engine);
	test_names();
	test_refusals(engine);
	test_buffers(engine);
	test_null(engine);
	test_largest_kicks(engine);
	lorenz_engine_close(engine);
	return ktap_finish();
}
