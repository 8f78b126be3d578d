// SPDX-License-Identifier: GPL-2.0-only
/*
 * A message gives the model's bytes through libkcapi's one-shot and stream
 * calls.
 */
#include <kcapi.h>

#include "message.h"

static struct kcapi_handle *open_cipher(const struct message *message)
{
	struct kcapi_handle *handle;

	if (kcapi_cipher_init(&handle, message->driver, 0))
		return NULL;
	if (!kcapi_cipher_setkey(handle, message->key, KEY_SIZE) &&
	    kcapi_cipher_ivsize(handle) == LORENZ_IV_SIZE &&
	    kcapi_cipher_blocksize(handle) == 1)
		return handle;
	kcapi_cipher_destroy(handle);
	return NULL;
}

static bool one_shot(struct kcapi_handle *handle, struct message *message,
		     int access)
{
	return (message->decrypt ? kcapi_cipher_decrypt : kcapi_cipher_encrypt)(
		       handle, message->input, message->size, message->iv,
		       message->output, message->size,
		       access) == (ssize_t)message->size;
}

static bool open_and_shoot(struct message *message, int access)
{
	struct kcapi_handle *handle = open_cipher(message);
	bool ok = handle && one_shot(handle, message, access);

	kcapi_cipher_destroy(handle);
	return ok;
}

static bool copied(struct message *message)
{
	return open_and_shoot(message, KCAPI_ACCESS_SENDMSG);
}

static bool spliced(struct message *message)
{
	return open_and_shoot(message, KCAPI_ACCESS_VMSPLICE);
}

static bool stream_piece(struct kcapi_handle *handle, struct message *message,
			 size_t at, size_t size)
{
	struct iovec in = { message->input + at, size };
	struct iovec out = { message->output + at, size };
	ssize_t sent;

	if (at + size < message->size)
		sent = kcapi_cipher_stream_update(handle, &in, 1);
	else
		sent = kcapi_cipher_stream_update_last(handle, &in, 1);
	return sent == (ssize_t)size &&
	       kcapi_cipher_stream_op(handle, &out, 1) == (ssize_t)size;
}

static bool streamed(struct message *message)
{
	struct kcapi_handle *handle = open_cipher(message);
	bool ok;

	if (!handle)
		return false;
	if (message->decrypt)
		ok = !kcapi_cipher_stream_init_dec(handle, message->iv, NULL,
						   0);
	else
		ok = !kcapi_cipher_stream_init_enc(handle, message->iv, NULL,
						   0);
	for (size_t at = 0, size; ok && at < message->size; at += size) {
		size = random_piece(message, at, message->chunk);
		ok = stream_piece(handle, message, at, size);
	}
	kcapi_cipher_destroy(handle);
	return ok;
}

static bool shoot_with_sibling(struct message *message, void *keyed)
{
	struct kcapi_handle *handle;
	bool ok;

	if (kcapi_handle_reinit(&handle, keyed, 0))
		return false;
	ok = one_shot(handle, message, KCAPI_ACCESS_HEURISTIC);
	kcapi_cipher_destroy(handle);
	return ok;
}

static bool shared_key(struct message *message)
{
	struct kcapi_handle *keyed = open_cipher(message);
	bool ok = keyed && run_in_threads(message, shoot_with_sibling, keyed);

	kcapi_cipher_destroy(keyed);
	return ok;
}

int main(int argc, char **argv)
{
	static const struct message_test tests[] = {
		{ "one call, by sendmsg", copied },
		{ "one call, by vmsplice", spliced },
		{ "a stream in random pieces", streamed },
		{ "many handles share one key", shared_key },
		{ NULL, NULL }
	};

	return run_message_tests(argc, argv, tests);
}
