// SPDX-License-Identifier: GPL-2.0-only
/* liblorenz's kernel engine, against its cpu engine. */
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "kernel/kernel.h"
#include "watch.h"

#define TWO_REQUESTS (LZ_AFALG_REQUEST_SIZE + 777)
#define MAX_SIZE (LZ_AFALG_LARGEST_REQUEST + 777)
#define MAX_FD 256
#define LANE_SIZE 20

/* Keys have every size that is used as it is, and two sizes that are hashed. */
#define KEY_SIZES 16

static struct lorenz_engine *cpu, *kernel;
static u8 key[KEY_SIZES], iv[LZ_IV_SIZE];
static u8 input[MAX_SIZE], expected[MAX_SIZE], output[MAX_SIZE];

static struct lorenz_stream *new_stream(struct lorenz_engine *engine,
					const char *name, bool decrypt,
					size_t key_size)
{
	struct lorenz_stream *stream;

	must(lorenz_stream_new(&stream, engine, name,
			       decrypt ? LORENZ_DECRYPT : LORENZ_ENCRYPT, key,
			       key_size, iv));
	return stream;
}

/* Runs the input in place, in pieces of up to @most bytes. */
static void update_in_pieces(struct lorenz_stream *stream, size_t size,
			     size_t most)
{
	memcpy(output, input, size);
	for (size_t done = 0, piece; done < size; done += piece) {
		piece = 1 + test_random_below(most);
		if (piece > size - done)
			piece = size - done;
		must(lorenz_stream_update(stream, output + done, output + done,
					  piece));
	}
}

static void test_stream(const char *name, bool decrypt, size_t size,
			size_t most)
{
	struct lorenz_stream *reference = new_stream(cpu, name, decrypt, 16);
	struct lorenz_stream *stream = new_stream(kernel, name, decrypt, 16);
	bool same;

	must(lorenz_stream_update(reference, expected, input, size));
	must(lorenz_stream_update(stream, output, input, size));
	same = !memcmp(output, expected, size);
	if (most) {
		lorenz_stream_reset(stream, iv);
		update_in_pieces(stream, size, most);
		same &= !memcmp(output, expected, size);
	}
	ktap_test(same, "%s %s %zu bytes at once%s", name,
		  decrypt ? "decrypts" : "encrypts", size,
		  most ? ", then in pieces" : "");
	lorenz_stream_free(reference);
	lorenz_stream_free(stream);
}

static int run_lanes(struct lorenz_engine *engine, const char *name, u8 *out)
{
	struct lorenz_lane lanes[KEY_SIZES];
	struct lorenz_variant variant;

	must(lorenz_variant_parse(&variant, name));
	for (size_t i = 0; i < KEY_SIZES; i++) {
		struct lorenz_stream *stream = new_stream(cpu, name, i % 2,
							  i + 1);

		lorenz_lane_init(&lanes[i], stream, iv);
		lorenz_stream_free(stream);
		lanes[i].src = input + i * LANE_SIZE;
		lanes[i].dst = out + i * LANE_SIZE;
		lanes[i].len = LANE_SIZE;
	}
	return lorenz_run_lanes(engine, lanes, KEY_SIZES, variant.steps);
}

static bool lanes_agree(const char *name)
{
	return !run_lanes(cpu, name, expected) &&
	       !run_lanes(kernel, name, output) &&
	       !memcmp(output, expected, (size_t)KEY_SIZES * LANE_SIZE);
}

static void test_refusals(void)
{
	struct lorenz_lane lane = { .src = input, .dst = output, .len = 1 };
	struct lorenz_stream *stream;

	ktap_test(lorenz_stream_new(&stream, kernel, "plorenz17",
				    LORENZ_ENCRYPT, key, 1,
				    iv) == -EOPNOTSUPP &&
			  strstr(lorenz_error(), "no plorenz17") &&
			  run_lanes(kernel, "lorenz17", output) == -EOPNOTSUPP,
		  "a step count that the kernel lacks is refused");
	lane.kick[2] = (1LL << 32) + 1;
	ktap_test(lorenz_run_lanes(kernel, &lane, 1, 16) == -EOPNOTSUPP,
		  "so is a kick that no key gives");
}

static bool drivers_are_listed(void)
{
	struct lz_driver drivers[LZ_MAX_DRIVERS], best;
	size_t count = lz_kernel_drivers(drivers);
	struct lz_status status;

	require(count >= 8 && count % 4 == 0);
	for (size_t i = 0; i < count; i++)
		require(drivers[i].async == (i < 4));
	require(!lz_best_driver(&best, "lorenz16", false));
	require(!lz_kernel_status(&status));
	require(!best.pooled && strstr(best.name, status.backend));
	return !strcmp(lorenz_engine_device(kernel),
		       lz_afalg_probe("plorenz-batch") ? "plorenz-wait" :
							 "plorenz-batch");
}

static unsigned int count_sockets(bool surviving_exec)
{
	unsigned int count = 0;

	for (int fd = 0; fd < MAX_FD; fd++) {
		socklen_t size = sizeof(int);
		int domain;

		count += !getsockopt(fd, SOL_SOCKET, SO_DOMAIN, &domain,
				     &size) &&
			 domain == AF_ALG &&
			 !(surviving_exec && fcntl(fd, F_GETFD) & FD_CLOEXEC);
	}
	return count;
}

static bool sockets_close_on_exec(void)
{
	struct lorenz_stream *stream = new_stream(kernel, "lorenz", false, 16);
	bool passed = count_sockets(false) == 2 && !count_sockets(true);

	lorenz_stream_free(stream);
	return passed && !count_sockets(false);
}

static bool in_child(bool (*test)(struct lorenz_stream *stream))
{
	struct lorenz_stream *stream = new_stream(kernel, "lorenz16", 0, 16);
	pid_t pid = fork();
	int status = -1;

	if (!pid)
		_exit(!test(stream));
	waitpid(pid, &status, 0);
	lorenz_stream_free(stream);
	return !status;
}

static bool needs_own_socket(struct lorenz_stream *stream)
{
	require(lorenz_stream_update(stream, output, input, 1) == -ECHILD);
	lorenz_stream_reset(stream, iv);
	require(!lorenz_stream_update(stream, output, input, 1));
	lorenz_stream_free(stream);
	lorenz_engine_close(kernel);
	return true;
}

/* The module's netlink family is not there, so the status is refused. */
static bool opens_in_container(struct lorenz_stream *unused)
{
	struct lorenz_engine *engine;

	require(!unshare(CLONE_NEWNET));
	lz_fail(-EIO, "earlier");
	require(!lorenz_engine_open(&engine, "kernel", 0));
	return !strcmp(lorenz_error(), "earlier");
}

/* The stream's own two sockets use up the file descriptors. */
static void test_without_spare_sockets(void)
{
	int lowest_free = dup(STDOUT_FILENO);
	struct rlimit saved, few;

	close(lowest_free);
	getrlimit(RLIMIT_NOFILE, &saved);
	few = (struct rlimit){ lowest_free + 2, saved.rlim_max };
	setrlimit(RLIMIT_NOFILE, &few);
	ktap_note("with no file descriptor to spare:");
	test_stream("plorenz16", true, MAX_SIZE, 0);
	setrlimit(RLIMIT_NOFILE, &saved);
}

static bool failed_burst_is_reported(void)
{
	struct lorenz_stream *stream = new_stream(kernel, "plorenz16", 0, 16);
	u8 *readable = mmap(NULL, MAX_SIZE, PROT_READ,
			    MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	int err = lorenz_stream_update(stream, readable, input, MAX_SIZE);

	munmap(readable, MAX_SIZE);
	lorenz_stream_free(stream);
	return err == -EFAULT && strstr(lorenz_error(), "AF_ALG") &&
	       !count_sockets(false);
}

int main(void)
{
	must(lorenz_engine_open(&cpu, "cpu", 1));
	must(lorenz_engine_open(&kernel, "kernel", 0));
	test_random_fill(key, sizeof(key));
	test_random_fill(iv, sizeof(iv));
	/* The segment counter wraps within a burst's first request. */
	memset(iv + 17, 0xff, 7);
	test_random_fill(input, sizeof(input));

	ktap_test(drivers_are_listed(), "the module's drivers are listed");
	test_stream("plorenz16", false, MAX_SIZE, 0);
	if (testing_all())
		test_without_spare_sockets();
	test_stream("lorenz16", false, TWO_REQUESTS, 0);
	test_stream("plorenz16", false, 20000, 1500);
	test_stream("plorenz16", true, 3000, 100);
	test_stream("lorenz16", true, 3000, 100);
	test_stream("plorenz", false, 100, 60);
	test_stream("lorenz", true, 100, 20);
	ktap_test(lanes_agree("lorenz16") && lanes_agree("plorenz"),
		  "lanes run under keys of every size");
	memset(key, 0xff, sizeof(key));
	ktap_test(lanes_agree("plorenz16"), "and with the largest kicks");
	test_refusals();
	ktap_test(failed_burst_is_reported(), "a burst that fails says so");
	ktap_test(sockets_close_on_exec(), "keyed sockets do not survive exec");
	ktap_test(in_child(needs_own_socket),
		  "a forked child may not use its parent's socket");
	ktap_test(in_child(opens_in_container),
		  "it opens in another network namespace, and sets no error");

	lorenz_engine_close(kernel);
	lorenz_engine_close(cpu);
	return ktap_finish();
}
