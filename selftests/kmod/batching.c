// SPDX-License-Identifier: GPL-2.0-only
/* Many requests at once: pooling, the queue's depth, callbacks and fairness. */
#include "test.h"

#include "cipher/backend.h"
#include "compat.h"

#define CROWD_KEYS 3
#define MAX_CROWD 4096

/* Requests under several keys, in both directions, not yet submitted. */
static struct {
	struct cipher ciphers[CROWD_KEYS];
	struct message *messages[MAX_CROWD];
	unsigned int keys, count;
} crowd;

static void crowd_gather(const char *driver, unsigned int count,
			 unsigned int len)
{
	crowd.count = 0;
	for (crowd.keys = 0; crowd.keys < CROWD_KEYS; crowd.keys++)
		if (!cipher_open(&crowd.ciphers[crowd.keys], driver))
			return;

	while (crowd.count < count && EXPECT(crowd.count < MAX_CROWD)) {
		struct cipher *cipher =
			&crowd.ciphers[crowd.count % CROWD_KEYS];
		struct message *m = message_create(cipher, len, SHAPE_WHOLE,
						   SHAPE_WHOLE);

		if (!m)
			return;
		crowd.messages[crowd.count++] = m;
	}
}

static void crowd_submit(void)
{
	for (unsigned int i = 0; i < crowd.count; i++)
		message_submit(crowd.messages[i], CRYPTO_TFM_REQ_MAY_BACKLOG);
}

static void crowd_finish(void)
{
	for (unsigned int i = 0; i < crowd.count; i++)
		message_finish(crowd.messages[i]);
	while (crowd.keys)
		cipher_close(&crowd.ciphers[--crowd.keys]);
}

void test_burst(char **argv)
{
	crowd_gather(argv[0], test_number(argv[1]), test_number(argv[2]));
	crowd_submit();
	crowd_finish();
}

static struct cpumask cpus_seen;

/* Atomic callbacks run on the worker that finished the request. */
static void note_cpu(struct message *m)
{
	if (in_softirq())
		cpumask_set_cpu(smp_processor_id(), &cpus_seen);
}

void test_spread(char **argv)
{
	bool spread = false;

	/* A CPU may be busy elsewhere for a while. */
	for (int try = 0; try < 20 && !spread; try++) {
		cpumask_clear(&cpus_seen);
		crowd_gather(argv[0], 3 * LZ_MAX_LANES, LZ_SEGMENT_SIZE);
		for (unsigned int i = 0; i < crowd.count; i++)
			crowd.messages[i]->on_completion = note_cpu;
		crowd_submit();
		crowd_finish();
		spread = cpumask_weight(&cpus_seen) > 1;
	}
	EXPECT(spread);
}

/* Counts those of the crowd's first @count whose last bytes are not written. */
static unsigned int count_unfinished(unsigned int count)
{
	unsigned int unfinished = 0;

	for (unsigned int i = 0; i < count; i++) {
		struct message *m = crowd.messages[i];

		/* Workers may be writing there just now. */
		unfinished += !data_race(
			buffer_touched(&m->dst, m->req->cryptlen - 8, 8));
	}
	return unfinished;
}

/* Requests are far slower to run than to submit, so the queue overflows. */
void test_backlog(char **argv)
{
	unsigned int depth = test_number(argv[1]), refused = 0;

	crowd_gather(argv[0], 32, 1100);
	for (unsigned int i = 0; i < crowd.count; i++) {
		struct message *m = crowd.messages[i];

		message_submit(m, 0);
		if (m->status == -EINPROGRESS) {
			EXPECT(count_unfinished(i) < depth);
			continue;
		}
		if (!EXPECT(m->status == -ENOSPC && i >= depth))
			continue;

		/* A refusal changes nothing, so the request can go again. */
		refused++;
		EXPECT(!buffer_touched(&m->dst, 0, 16));
		message_submit(m, CRYPTO_TFM_REQ_MAY_BACKLOG);
		EXPECT(m->status == -EINPROGRESS);
	}
	EXPECT(refused);
	crowd_finish();
}

static DECLARE_COMPLETION(gate);
static DECLARE_COMPLETION(somebody_sleeps);

static void sleep_at_gate(struct message *m)
{
	complete(&somebody_sleeps);
	EXPECT(wait_for_completion_timeout(&gate, 100 * HZ));
}

static void pass_by(struct cipher *cipher, bool decrypt)
{
	struct message *m = message_create_way(cipher, 600, SHAPE_WHOLE,
					       IN_PLACE, decrypt);

	if (m) {
		message_submit(m, CRYPTO_TFM_REQ_MAY_BACKLOG);
		message_finish(m);
	}
}

/*
 * One volume's callbacks sleep until the volume beneath has done its part.
 * However many there are, that one must get both workers and callbacks.
 */
void test_sleepers(char **argv)
{
	unsigned int count = test_number(argv[1]);
	struct cipher *upper = &crowd.ciphers[0], *lower = &crowd.ciphers[1];

	crowd_gather(argv[0], 0, 0);
	if (crowd.keys < CROWD_KEYS || !EXPECT(count <= MAX_CROWD))
		count = 0;
	while (crowd.count < count) {
		struct message *m = message_create_way(upper, 1, SHAPE_WHOLE,
						       IN_PLACE, false);

		if (!m)
			break;
		m->on_completion = sleep_at_gate;
		crowd.messages[crowd.count++] = m;
	}

	reinit_completion(&gate);
	reinit_completion(&somebody_sleeps);
	crowd_submit();
	if (EXPECT(crowd.count)) {
		wait_for_completion(&somebody_sleeps);
		pass_by(upper, true);
		pass_by(lower, true);
		pass_by(lower, false);
	}
	complete_all(&gate);
	crowd_finish();
}

static unsigned int nearly_done;

static void survey_crowd(struct message *newcomer)
{
	nearly_done = 0;
	for (unsigned int i = 0; i < crowd.count; i++) {
		struct message *m = crowd.messages[i];
		unsigned int len = m->req->cryptlen;

		/* Workers may be writing there just now. */
		nearly_done += data_race(buffer_touched(&m->dst, len - len / 4,
							min(len / 4, 8U)));
	}
}

/* Whether a short request ends before most of the crowd is in its last quarter. */
static bool newcomer_overtakes(struct cipher *cipher, char **argv)
{
	/* The newcomer decrypts, since that callback comes at once. */
	struct message *m = message_create_way(cipher, 16, SHAPE_WHOLE,
					       IN_PLACE, true);

	if (!m)
		return false;
	m->on_completion = survey_crowd;
	crowd_gather(argv[0], test_number(argv[1]), test_number(argv[2]));
	crowd_submit();
	message_submit(m, CRYPTO_TFM_REQ_MAY_BACKLOG);
	message_finish(m);
	crowd_finish();
	return 2 * nearly_done < crowd.count;
}

void test_fairness(char **argv)
{
	bool overtook = false;
	struct cipher cipher;

	if (!cipher_open(&cipher, "lorenz16-batch"))
		return;
	/* The scheduler may hold it up by chance; an unfair queue always would. */
	for (int try = 0; try < 5 && !overtook; try++)
		overtook = newcomer_overtakes(&cipher, argv);
	EXPECT(overtook);
	cipher_close(&cipher);
}

/* A request of one byte, without the weight of a struct message. */
struct drop {
	struct skcipher_request *req;
	struct scatterlist sg;
	u8 iv[LZ_IV_SIZE];
	u8 byte;
};

static atomic_t drops_left;
static DECLARE_COMPLETION(flood_done);

static void drop_done(LORENZ_CALLBACK_ARG *arg, int err)
{
	EXPECT(!err);
	if (atomic_dec_and_test(&drops_left))
		complete(&flood_done);
}

static struct drop *drop_create(struct crypto_skcipher *tfm, u8 byte)
{
	struct drop *drop = kzalloc(sizeof(*drop), GFP_KERNEL);

	if (drop)
		drop->req = skcipher_request_alloc(tfm, GFP_KERNEL);
	if (!drop || !drop->req) {
		kfree(drop);
		return NULL;
	}
	drop->byte = byte;
	sg_init_one(&drop->sg, &drop->byte, 1);
	skcipher_request_set_callback(drop->req, CRYPTO_TFM_REQ_MAY_BACKLOG,
				      drop_done, NULL);
	skcipher_request_set_crypt(drop->req, &drop->sg, &drop->sg, 1,
				   drop->iv);
	return drop;
}

/*
 * Submits tiny requests, which pile up if the caller keeps workers off the CPU.
 */
void test_flood(char **argv)
{
	unsigned int wanted = test_number(argv[0]), count, wrong = 0;
	struct drop **drops = kvcalloc(wanted + 1, sizeof(*drops), GFP_KERNEL);
	struct cipher cipher;

	if (!EXPECT(drops && wanted) ||
	    !cipher_open(&cipher, "plorenz16-batch"))
		goto out;

	for (count = 0; count <= wanted; count++) {
		drops[count] = drop_create(cipher.tfm, count);
		if (!EXPECT(drops[count]))
			goto free;
	}
	/* Under one IV, each byte gets the same pad as this zero. */
	EXPECT(!crypt_and_wait(cipher.judge, &drops[0]->sg, 1, drops[0]->iv,
			       false));

	atomic_set(&drops_left, wanted);
	for (unsigned int i = 1; i < count; i++) {
		int status = crypto_skcipher_encrypt(drops[i]->req);

		if (!EXPECT(status == -EINPROGRESS))
			drop_done(NULL, status);
		cond_resched();
	}
	wait_for_completion(&flood_done);

	for (unsigned int i = 1; i < count; i++)
		wrong += drops[i]->byte != (u8)(drops[0]->byte + i) ||
			 memcmp(drops[i]->iv, drops[0]->iv, LZ_IV_SIZE);
	EXPECT(!wrong);
	EXPECT(!atomic_read(&drops_left));
free:
	while (count--) {
		skcipher_request_free(drops[count]->req);
		kfree(drops[count]);
	}
	cipher_close(&cipher);
out:
	kvfree(drops);
}
