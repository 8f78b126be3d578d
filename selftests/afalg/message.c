// SPDX-License-Identifier: GPL-2.0-only
/* Loads the model's messages, and runs tests on them for each driver. */
#include <err.h>
#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "message.h"

#define THREADS 12

struct thread {
	pthread_t id;
	pthread_barrier_t *start;
	bool (*part)(struct message *message, void *arg);
	void *arg;
	struct message message;
	bool passed;
};

static void load(void *data, size_t size, const char *dir, const char *name)
{
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "%s/%s", dir, name);
	file = fopen(path, "rb");
	if (!file)
		err(EXIT_FAILURE, "%s", path);
	if (fread(data, 1, size, file) != size)
		errx(EXIT_FAILURE, "%s is too short", path);
	fclose(file);
}

static void prepare(struct message *message, const char *dir,
		    const char *driver, bool decrypt)
{
	char cipher[LORENZ_NAME_SIZE];

	memset(message, 0, sizeof(*message));
	message->driver = driver;
	message->decrypt = decrypt;
	message->chunk = driver[0] == 'p' ? LORENZ_SEGMENT_SIZE : 1;
	/* 3000 steps are slow under emulation. */
	message->size = strstr(driver, "z16") ? MAX_MESSAGE : 601;
	for (int i = 0; i < LORENZ_IV_SIZE; i++)
		message->iv[i] = 0xa0 + i;

	snprintf(cipher, sizeof(cipher), "%.*s.iv", (int)strcspn(driver, "-"),
		 driver);
	load(message->key, KEY_SIZE, dir, "key");
	load(message->input, message->size, dir, decrypt ? cipher : "plain");
	load(message->expected, message->size, dir, decrypt ? "plain" : cipher);
}

static bool is_right(const struct message *message)
{
	for (size_t i = 0; i < message->size; i++) {
		if (message->output[i] != message->expected[i]) {
			ktap_note("byte %zu of %zu is wrong", i, message->size);
			return false;
		}
	}
	return true;
}

static bool passes(const struct message_test *test, const char *dir,
		   const char *driver, bool decrypt)
{
	static struct message message;

	prepare(&message, dir, driver, decrypt);
	errno = 0;
	if (test->run(&message))
		return is_right(&message);
	ktap_note("%s failed: %m", decrypt ? "decrypting" : "encrypting");
	return false;
}

int run_message_tests(int argc, char **argv, const struct message_test *tests)
{
	if (argc < 3)
		errx(EXIT_FAILURE, "usage: REFERENCE_DIR DRIVER...");
	for (int i = 2; i < argc; i++)
		for (const struct message_test *t = tests; t->name; t++)
			ktap_test(passes(t, argv[1], argv[i], false) &&
					  passes(t, argv[1], argv[i], true),
				  "%s: %s", argv[i], t->name);
	return ktap_finish();
}

size_t random_piece(const struct message *message, size_t at, size_t unit)
{
	/* Half of the pieces are tiny, and the others may cross pages. */
	size_t limit = test_random_below(2) ? 16 : message->size / 3;
	size_t size = (test_random_below(limit) / unit + 1) * unit;

	return size < message->size - at ? size : message->size - at;
}

static void *run_thread(void *arg)
{
	struct thread *thread = arg;

	pthread_barrier_wait(thread->start);
	thread->passed = thread->part(&thread->message, thread->arg);
	return NULL;
}

bool run_in_threads(struct message *message,
		    bool (*part)(struct message *message, void *arg), void *arg)
{
	static struct thread threads[THREADS];
	pthread_barrier_t start;
	bool passed;

	pthread_barrier_init(&start, NULL, THREADS + 1);
	for (struct thread *t = threads; t < threads + THREADS; t++) {
		*t = (struct thread){ .start = &start,
				      .part = part,
				      .arg = arg,
				      .message = *message };
		t->message.size = 1 + test_random_below(message->size / 4);
		/*
		 * Every other thread goes the other way, so that a mix-up would
		 * show.
		 */
		if ((t - threads) % 2) {
			t->message.decrypt = !message->decrypt;
			memcpy(t->message.input, message->expected,
			       MAX_MESSAGE);
			memcpy(t->message.expected, message->input,
			       MAX_MESSAGE);
		}
		if (pthread_create(&t->id, NULL, run_thread, t))
			errx(EXIT_FAILURE, "cannot start a thread");
	}

	pthread_barrier_wait(&start);
	passed = part(message, arg);
	for (struct thread *t = threads; t < threads + THREADS; t++) {
		pthread_join(t->id, NULL);
		passed &= t->passed && is_right(&t->message);
	}
	pthread_barrier_destroy(&start);
	return passed;
}
