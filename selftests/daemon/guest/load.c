// SPDX-License-Identifier: GPL-2.0-only
/* Clients that keep the module's queue busy, and check every byte. */
#include <stdatomic.h>
#include <stdlib.h>

#include "kernel/kernel.h"
#include "load.h"
#include "watch.h"

#define MAX_SIZE 8192
#define CLIENTS ARRAY_SIZE(clients)

struct client {
	const char *variant;
	size_t size;
	bool decrypt;

	u8 key[32], iv[LZ_IV_SIZE], input[MAX_SIZE], expected[MAX_SIZE];
	pthread_t thread;
	atomic_ulong finished;
};

/* These have both modes, directions and step counts. 5000 bytes take two jobs. */
static struct client clients[] = {
	{ .variant = "plorenz16", .size = MAX_SIZE },
	{ .variant = "plorenz16", .size = 2777, .decrypt = true },
	{ .variant = "lorenz16", .size = 5000 },
	{ .variant = "lorenz", .size = 24, .decrypt = true },
};

static atomic_bool stopping, spoiled;

/* While this lock is held for writing, no client starts a request. */
static pthread_rwlock_t gate = PTHREAD_RWLOCK_INITIALIZER;

static void prepare_client(struct client *client, struct lorenz_engine *cpu)
{
	struct lorenz_stream *stream;

	test_random_fill(client->key, sizeof(client->key));
	test_random_fill(client->iv, sizeof(client->iv));
	test_random_fill(client->input, client->size);
	must(lorenz_stream_new(&stream, cpu, client->variant,
			       client->decrypt ? LORENZ_DECRYPT :
						 LORENZ_ENCRYPT,
			       client->key, sizeof(client->key), client->iv));
	must(lorenz_stream_update(stream, client->expected, client->input,
				  client->size));
	lorenz_stream_free(stream);
}

static void prepare_once(void)
{
	struct lorenz_engine *cpu;
	static bool prepared;

	if (prepared)
		return;
	prepared = true;
	must(lorenz_engine_open(&cpu, "cpu", 1));
	for (size_t i = 0; i < CLIENTS; i++)
		prepare_client(&clients[i], cpu);
	lorenz_engine_close(cpu);
}

/* The message goes in two requests, to test the IV that the first writes back. */
static bool request(struct client *client, const struct lz_afalg *alg)
{
	size_t first = client->size > LZ_SEGMENT_SIZE ? LZ_SEGMENT_SIZE : 8;
	u8 out[MAX_SIZE] = { 0 };

	must(lz_afalg_crypt(alg, client->iv, client->decrypt, out,
			    client->input, first));
	must(lz_afalg_crypt(alg, NULL, client->decrypt, out + first,
			    client->input + first, client->size - first));
	return !memcmp(out, client->expected, client->size);
}

static void *run_client(void *context)
{
	struct client *client = context;
	struct lz_afalg alg;

	must(lz_afalg_open(&alg, client->variant, client->key,
			   sizeof(client->key)));
	while (!stopping) {
		pthread_rwlock_rdlock(&gate);
		pthread_rwlock_unlock(&gate);
		if (!request(client, &alg) && !atomic_exchange(&spoiled, true))
			ktap_note("%s gave wrong bytes", client->variant);
		client->finished++;
	}
	lz_afalg_close(&alg);
	return NULL;
}

void load_start(void)
{
	prepare_once();
	stopping = false;
	spoiled = false;
	for (size_t i = 0; i < CLIENTS; i++) {
		if (pthread_create(&clients[i].thread, NULL, run_client,
				   &clients[i]))
			abort();
	}
}

void load_hold(bool hold)
{
	if (hold)
		pthread_rwlock_wrlock(&gate);
	else
		pthread_rwlock_unlock(&gate);
}

bool load_progresses(void)
{
	unsigned long before[CLIENTS];

	for (size_t i = 0; i < CLIENTS; i++)
		before[i] = clients[i].finished;
	for (size_t i = 0; i < CLIENTS; i++)
		require(eventually(clients[i].finished >= before[i] + 2));
	return !spoiled;
}

bool load_stop(void)
{
	struct timespec deadline = { .tv_sec = time(NULL) + patience() };

	stopping = true;
	for (size_t i = 0; i < CLIENTS; i++) {
		if (pthread_timedjoin_np(clients[i].thread, NULL, &deadline))
			must(lz_fail(-1, "a request to %s hangs",
				     clients[i].variant));
	}
	return !spoiled;
}

void load_until_killed(void)
{
	stopping = false;
	run_client(&clients[0]);
	abort();
}
