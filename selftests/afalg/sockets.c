// SPDX-License-Identifier: GPL-2.0-only
/* However a message reaches an AF_ALG socket, the same bytes come back. */
#include <errno.h>
#include <fcntl.h>
#include <linux/aio_abi.h>
#include <linux/if_alg.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/uio.h>
#include <unistd.h>

#include "raw.h"

/* Each piece is charged to net.core.optmem_max, which Linux 6.1 sets low. */
#define MAX_PIECES 16

/* Nothing but the IV passes from one request to the next. */
static bool separate_requests(struct message *message)
{
	int fd = raw_open(message);
	bool ok = fd >= 0;

	for (size_t at = 0, size; ok && at < message->size; at += size) {
		size = random_piece(message, at, message->chunk);
		ok = raw_send(fd, message, at, size, 0) &&
		     raw_receive(fd, message, at, size);
	}
	close(fd);
	return ok;
}

/* The kernel holds back a part-filled segment while more is promised. */
static bool streamed(struct message *message)
{
	size_t sent = 0, received = 0;
	int fd = raw_open(message);
	bool ok = fd >= 0;

	while (ok && sent < message->size) {
		size_t size = random_piece(message, sent, 1);
		bool more = sent + size < message->size;

		ok = raw_send(fd, message, sent, size, more ? MSG_MORE : 0);
		sent += size;
		size = sent - received;
		if (more)
			size -= size % message->chunk;
		if (ok && size && (!more || test_random_below(2))) {
			ok = raw_receive(fd, message, received, size);
			received += size;
		}
	}
	close(fd);
	return ok;
}

static volatile sig_atomic_t interrupted;

static void note_alarm(int signal)
{
	interrupted = true;
}

static ssize_t read_until_interrupted(int fd, void *to, size_t size)
{
	struct itimerval timer = { { 0, 200000 }, { 0, 200000 } }, off = { 0 };
	struct sigaction action = { .sa_handler = note_alarm };
	ssize_t got;

	interrupted = false;
	sigaction(SIGALRM, &action, NULL);
	setitimer(ITIMER_REAL, &timer, NULL);
	got = read(fd, to, size);
	setitimer(ITIMER_REAL, &off, NULL);
	return got;
}

/* Tries each read in the manual's table: none may lose or spoil a byte. */
static bool read_ends_inside_segment(struct message *message)
{
	size_t whole = message->chunk, sent = whole + 50;
	uint8_t *out = message->output;
	int fd = raw_open(message);
	bool ok = fd >= 0 && raw_send(fd, message, 0, sent, MSG_MORE);
	ssize_t got;

	if (whole == 1) {
		ok = ok && raw_receive(fd, message, 0, 7) &&
		     raw_receive(fd, message, 7, sent - 7);
		whole = sent;
	} else {
		/* Older kernels turn this short read into an empty request. */
		got = read(fd, out, 100);
		ok = ok && (!got || (got < 0 && errno == EINVAL)) &&
		     read_until_interrupted(fd, out, sent) == (ssize_t)whole &&
		     interrupted &&
		     recv(fd, out + whole, 50, MSG_DONTWAIT) < 0 &&
		     errno == EAGAIN;
	}
	/* Even once the message is whole, a read may not end in a segment. */
	ok = ok && raw_send(fd, message, sent, message->size - sent, 0);
	if (ok && message->chunk > 1)
		ok = read(fd, out + whole, 10) <= 0;
	ok = ok && raw_receive(fd, message, whole, message->size - whole);
	close(fd);
	return ok;
}

static bool scattered(struct message *message)
{
	struct iovec pieces[MAX_PIECES];
	int fd = raw_open(message), count = 0;
	bool ok;

	for (size_t at = 0, size; at < message->size; at += size) {
		size = count < MAX_PIECES - 1 ? random_piece(message, at, 1) :
						message->size - at;
		pieces[count++] = (struct iovec){ message->output + at, size };
	}
	ok = fd >= 0 && raw_send(fd, message, 0, message->size, 0) &&
	     readv(fd, pieces, count) == (ssize_t)message->size;
	close(fd);
	return ok;
}

/* The driver reads the caller's own pages, at any alignment. */
static bool spliced(struct message *message)
{
	int ends[2], fd;
	bool ok;

	if (pipe(ends))
		return false;
	fd = raw_open(message);
	ok = fd >= 0;
	for (size_t at = 0, size; ok && at < message->size; at += size) {
		struct iovec piece = { message->input + at,
				       random_piece(message, at, 1) };

		size = piece.iov_len;
		ok = vmsplice(ends[1], &piece, 1, 0) == (ssize_t)size &&
		     splice(ends[0], NULL, fd, NULL, size, SPLICE_F_MORE) ==
			     (ssize_t)size;
	}
	ok = ok && raw_send(fd, message, 0, 0, 0) &&
	     raw_receive(fd, message, 0, message->size);
	close(fd);
	close(ends[0]);
	close(ends[1]);
	return ok;
}

static bool restarted(struct message *message)
{
	int fd = raw_open(message);
	bool ok = fd >= 0 && raw_send(fd, message, 0, 100, 0) &&
		  raw_receive(fd, message, 0, 100) && raw_begin(fd, message) &&
		  raw_request(fd, message);

	close(fd);
	return ok;
}

/*
 * A sequential request writes its IV back when it ends, so there the next message
 * has to wait. Where AF_ALG is synchronous, the read ends in io_submit().
 */
static bool restarted_during_aio(struct message *message)
{
	static uint8_t first[MAX_MESSAGE];
	int fd = raw_open(message);
	struct iocb read = { .aio_fildes = fd,
			     .aio_lio_opcode = IOCB_CMD_PREAD,
			     .aio_buf = (uintptr_t)first,
			     .aio_nbytes = message->size };
	struct iocb *list = &read;
	bool early = message->chunk > 1, ok;
	aio_context_t context = 0;
	struct io_event event;

	ok = !syscall(SYS_io_setup, 1, &context) &&
	     raw_send(fd, message, 0, message->size, 0) &&
	     syscall(SYS_io_submit, context, 1, &list) == 1 &&
	     (!early || raw_begin(fd, message)) &&
	     syscall(SYS_io_getevents, context, 1, 1, &event, NULL) == 1 &&
	     event.res == (ssize_t)message->size &&
	     !memcmp(first, message->expected, message->size) &&
	     (early || raw_begin(fd, message)) && raw_request(fd, message);
	syscall(SYS_io_destroy, context);
	close(fd);
	return ok;
}

static bool one_request(struct message *message, void *keyed)
{
	int fd = raw_accept(*(int *)keyed, message);
	bool ok = fd >= 0 && raw_request(fd, message);

	close(fd);
	return ok;
}

static bool shared_key(struct message *message)
{
	int keyed = raw_bind(message);
	bool ok = keyed >= 0 && run_in_threads(message, one_request, &keyed);

	close(keyed);
	return ok;
}

static int set_key(int keyed, const void *key, size_t size)
{
	return setsockopt(keyed, SOL_ALG, ALG_SET_KEY, key, size) ? errno : 0;
}

static bool rekeyed(struct message *message)
{
	int keyed = raw_bind(message);
	bool ok = keyed >= 0 && set_key(keyed, message->input, 0) == EINVAL &&
		  !set_key(keyed, message->input, 1) &&
		  !set_key(keyed, message->input, 128) &&
		  set_key(keyed, message->input, 129) == EINVAL &&
		  !set_key(keyed, message->key, KEY_SIZE) &&
		  one_request(message, &keyed);

	close(keyed);
	return ok;
}

int main(int argc, char **argv)
{
	static const struct message_test tests[] = {
		{ "random splits into requests", separate_requests },
		{ "random splits with MSG_MORE", streamed },
		{ "reads that end inside a segment", read_ends_inside_segment },
		{ "scattered output", scattered },
		{ "splice", spliced },
		{ "a new IV begins a new message", restarted },
		{ "a new IV during an AIO read", restarted_during_aio },
		{ "many sockets share one key", shared_key },
		{ "keys have 1 to 128 bytes", rekeyed },
		{ NULL, NULL }
	};

	return run_message_tests(argc, argv, tests);
}
