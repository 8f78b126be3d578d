// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: client ENGINE
 *
 * A program of an earlier release's time. It calls every function that the
 * library had then, and prints what a later one must answer alike.
 */
#include <err.h>
#include <lorenz.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* build-releases says whether the release has this function. */
#ifndef HAVE_SET_LOG
#define HAVE_SET_LOG 1
#endif

#define SIZE 600
#define LANES 3
#define LANE_SIZE 40

static const uint8_t iv[LORENZ_IV_SIZE] = { 1, 2, 3 };
static struct lorenz_engine *engine;

static void check(int result)
{
	if (result)
		errx(EXIT_FAILURE, "%s", lorenz_error());
}

static void show(const char *label, const void *data, size_t size)
{
	printf("%s ", label);
	for (size_t i = 0; i < size; i++)
		printf("%02x", ((const uint8_t *)data)[i]);
	putchar('\n');
}

static void show_lanes(const struct lorenz_stream *stream, uint32_t steps)
{
	uint8_t text[LANES][LANE_SIZE] = { 0 };
	struct lorenz_lane lanes[LANES];

	for (int i = 0; i < LANES; i++) {
		uint8_t lane_iv[LORENZ_IV_SIZE] = { i };

		lorenz_lane_init(&lanes[i], stream, lane_iv);
		lanes[i].src = lanes[i].dst = text[i];
		lanes[i].len = LANE_SIZE - i;
	}
	check(lorenz_run_lanes(engine, lanes, LANES, steps));
	show("lanes", text, sizeof(text));
	show("state", lanes[LANES - 1].state, sizeof(lanes->state));
}

static void show_variant(const char *name, enum lorenz_direction direction)
{
	uint8_t text[SIZE] = { 1 }, next_iv[LORENZ_IV_SIZE] = { 0 };
	char canonical[LORENZ_NAME_SIZE];
	struct lorenz_variant variant;
	struct lorenz_stream *stream;

	check(lorenz_variant_parse(&variant, name));
	lorenz_variant_name(&variant, canonical);
	check(lorenz_stream_new(&stream, engine, name, direction, "123456", 6,
				iv));
	check(lorenz_stream_update(stream, text, text, 7));
	check(lorenz_stream_update(stream, text + 7, text + 7, SIZE - 7));
	show(canonical, text, SIZE);
	printf("iv: %d\n", lorenz_stream_iv(stream, next_iv));

	lorenz_stream_reset(stream, next_iv);
	check(lorenz_stream_update(stream, text, text, 7));
	show("then", text, 7);
	show_lanes(stream, variant.steps);
	lorenz_stream_free(stream);
}

static void show_refusals(void)
{
	struct lorenz_variant variant;
	struct lorenz_stream *stream;
	struct lorenz_engine *other;

	printf("variant: %d\n", lorenz_variant_parse(&variant, "lorenz7"));
	printf("engine: %d\n", lorenz_engine_open(&other, "abacus", 0));
	printf("key: %d\n", lorenz_stream_new(&stream, engine, "lorenz",
					      LORENZ_ENCRYPT, "", 0, iv));
}

#if HAVE_SET_LOG
static void show_log(void *context, const char *message)
{
	printf("log: %s\n", message);
}
#endif

int main(int argc, char **argv)
{
	if (argc != 2)
		errx(EXIT_FAILURE, "usage: client ENGINE");
	check(lorenz_engine_open(&engine, argv[1], 0));
#if HAVE_SET_LOG
	lorenz_engine_set_log(engine, show_log, NULL);
#endif
	/* These answers may change, so they go where nothing compares them. */
	fprintf(stderr, "liblorenz %s on %s, %zu lanes\n", lorenz_version(),
		lorenz_engine_device(engine), lorenz_engine_width(engine));

	for (unsigned int i = 0; lorenz_cpu_backend(i); i++)
		puts(lorenz_cpu_backend(i));
	show_variant("lorenz3000", LORENZ_ENCRYPT);
	show_variant("plorenz", LORENZ_DECRYPT);
	show_variant("lorenz16", LORENZ_DECRYPT);
	show_variant("plorenz16", LORENZ_ENCRYPT);
	show_refusals();
	lorenz_engine_close(engine);
	return 0;
}
