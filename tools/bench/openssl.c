// SPDX-License-Identifier: GPL-2.0-only
/*
 * Standard ciphers for comparison. OpenSSL decides on AES instructions as it
 * loads, so AES without them is sampled by a second process, on request.
 */
#include <openssl/evp.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "bench.h"

#if defined(__x86_64__)
#define CAPABILITIES "OPENSSL_ia32cap", "~0x200000200000000"
#else
#define CAPABILITIES "OPENSSL_armcap", "1"
#endif

#define AES "AES-256-CTR"

struct order {
	size_t size;
	double seconds;
};

static EVP_CIPHER_CTX *context;
static int worker = -1;

static void apply(const struct cell *cell, const u8 *input)
{
	static const u8 key[32] = "123456", iv[16];
	const EVP_CIPHER *cipher = cell->context;
	int size;

	if (!context)
		context = EVP_CIPHER_CTX_new();
	/* Naming the cipher again would add a look-up to every timed message. */
	if (context && EVP_CIPHER_CTX_get0_cipher(context) == cipher)
		cipher = NULL;
	if (!context || !EVP_EncryptInit_ex(context, cipher, NULL, key, iv) ||
	    !EVP_EncryptUpdate(context, output, &size, input, cell->size))
		errx(1, "OpenSSL failed to run %s", cell->name);
}

static void encrypt_message(const struct cell *cell)
{
	apply(cell, plaintext);
}

static double sample_here(const struct cell *cell, double seconds)
{
	double calls = repeat(encrypt_message, cell, seconds);
	bool changed = memcmp(output, plaintext, cell->size);

	apply(cell, output);
	if (!changed || memcmp(output, plaintext, cell->size) != 0)
		errx(1, "wrong output from %s", cell->name);
	return calls * cell->size;
}

static double sample_in_worker(const struct cell *cell, double seconds)
{
	struct order order = { cell->size, seconds };
	double rate;

	if (send(worker, &order, sizeof(order), MSG_NOSIGNAL) !=
		    sizeof(order) ||
	    read(worker, &rate, sizeof(rate)) != sizeof(rate))
		errx(1, "the process that runs AES in software is gone");
	return rate;
}

static struct cell cipher_cell(const char *name)
{
	EVP_CIPHER *cipher = EVP_CIPHER_fetch(NULL, name, NULL);

	if (!cipher)
		errx(1, "OpenSSL has no %s", name);
	return (struct cell){ .name = name,
			      .backend = "openssl",
			      .sample = sample_here,
			      .context = cipher };
}

int serve_software_aes(void)
{
	struct cell cell = cipher_cell(AES);
	struct order order;

	while (read(STDIN_FILENO, &order, sizeof(order)) == sizeof(order) &&
	       order.size <= LARGEST) {
		double rate;

		cell.size = order.size;
		rate = sample_here(&cell, order.seconds);
		if (write(STDIN_FILENO, &rate, sizeof(rate)) != sizeof(rate))
			return EXIT_FAILURE;
	}
	return EXIT_SUCCESS;
}

static void start_worker(void)
{
	int ends[2];
	pid_t pid;

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends))
		err(1, "socketpair");
	pid = fork();
	if (pid < 0)
		err(1, "fork");
	if (!pid) {
		dup2(ends[1], STDIN_FILENO);
		setenv(CAPABILITIES, 1);
		execl("/proc/self/exe", "lorenz-bench", "--software-aes", NULL);
		err(1, "exec");
	}
	close(ends[1]);
	worker = ends[0];
}

void add_openssl_cells(struct bench *bench)
{
	struct cell cells[] = {
		{ .name = AES,
		  .backend = AES_SOFTWARE,
		  .sample = sample_in_worker },
		cipher_cell(AES),
		cipher_cell("ChaCha20"),
	};

	start_worker();
	for (size_t i = 0; i < ARRAY_SIZE(cells); i++) {
		for (size_t n = 0; n < ARRAY_SIZE(message_sizes); n++) {
			cells[i].size = message_sizes[n];
			add_cell(bench, cells[i]);
		}
	}
}
