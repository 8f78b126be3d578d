// SPDX-License-Identifier: GPL-2.0-only
/*
 * How long a read of 4 KiB waits while others keep the queue full. The clock is
 * the crowd's own progress, in lanes, so an emulator gives the same verdict.
 */
#include "test.h"

#include <linux/cred.h>

#define READ_SIZE 4096
#define MAX_KEYS 256
#define CROWD_LANES 1024
#define FIRST_UID 1000

/* Each message of the crowd is one lane, as dm-crypt's small sectors are. */
static struct {
	struct cipher ciphers[MAX_KEYS + 1];
	struct message *crowd[CROWD_LANES];
	struct message *read[READ_SIZE / LZ_SEGMENT_SIZE];
	unsigned int keys, lanes, sectors;
	atomic_t sectors_left;
	unsigned int begun_at_end;
} scene;

/* Opens the next cipher, with the privileges of the test but another ID. */
static struct cipher *open_as(const char *driver, uid_t uid)
{
	struct cipher *cipher = &scene.ciphers[scene.keys];
	struct cred *cred = prepare_creds();
	const struct cred *old;
	bool opened;

	if (!EXPECT(cred))
		return NULL;
	cred->uid = KUIDT_INIT(uid);
	old = override_creds(cred);
	opened = cipher_open(cipher, driver);
	revert_creds(old);
	put_cred(cred);
	scene.keys += opened;
	return opened ? cipher : NULL;
}

static unsigned int lanes_begun(void)
{
	unsigned int begun = 0;

	for (unsigned int i = 0; i < scene.lanes; i++) {
		/* Workers may be writing there just now. */
		begun += data_race(buffer_touched(&scene.crowd[i]->dst, 0, 8));
	}
	return begun;
}

/* A decryption's callback comes at once, on the worker. */
static void sector_read(struct message *m)
{
	if (atomic_dec_and_test(&scene.sectors_left))
		scene.begun_at_end = lanes_begun();
}

static bool gather(struct cipher *reader, unsigned int sector_size,
		   unsigned int keys)
{
	struct message *m;

	while (scene.lanes < CROWD_LANES) {
		m = message_create_way(&scene.ciphers[scene.lanes % keys],
				       LZ_SEGMENT_SIZE, SHAPE_WHOLE,
				       SHAPE_WHOLE, false);
		if (!m)
			return false;
		scene.crowd[scene.lanes++] = m;
	}
	while (scene.sectors < READ_SIZE / sector_size) {
		m = message_create_way(reader, sector_size, SHAPE_WHOLE,
				       IN_PLACE, true);
		if (!m)
			return false;
		m->on_completion = sector_read;
		scene.read[scene.sectors++] = m;
	}
	return true;
}

/* dm-crypt's requests may not sleep, and AF_ALG's may. */
static u32 flags_of(const char *caller)
{
	return CRYPTO_TFM_REQ_MAY_BACKLOG |
	       (strcmp(caller, "socket") ? 0 : CRYPTO_TFM_REQ_MAY_SLEEP);
}

/*
 * Returns how many lanes the crowd began during the read. If it was near its end
 * when the read came, that shows nothing, and counts as the worst.
 */
static unsigned int play(struct cipher *reader, char **argv, unsigned int keys)
{
	bool gathered = gather(reader, test_number(argv[3]), keys);
	unsigned int begun;

	for (unsigned int i = 0; i < scene.lanes; i++)
		message_submit(scene.crowd[i], flags_of(argv[1]));
	atomic_set(&scene.sectors_left, scene.sectors);
	begun = lanes_begun();
	for (unsigned int i = 0; i < scene.sectors; i++)
		message_submit(scene.read[i], flags_of(argv[2]));

	while (scene.sectors)
		message_finish(scene.read[--scene.sectors]);
	while (scene.lanes)
		message_finish(scene.crowd[--scene.lanes]);
	if (!gathered || begun > CROWD_LANES / 4)
		return CROWD_LANES;
	return scene.begun_at_end - begun;
}

/*
 * The crowd writes through KEYS transforms of USERS users. The reader is another
 * user's "socket", root's "volume", or the "same" transform as the crowd's first.
 */
void test_turns(char **argv)
{
	unsigned int users = test_number(argv[4]), keys = test_number(argv[5]);
	unsigned int passed = CROWD_LANES, allowed, slices = 1;
	struct cipher *reader = scene.ciphers;

	if (!EXPECT(users && keys && keys <= MAX_KEYS))
		return;
	/*
	 * The read may wait for two batches of each user. It then runs beside a
	 * batch on each CPU, and a sequential sector does so once for each slice.
	 * The crowd also goes on while the read's sectors are being submitted. An
	 * unfair queue would let nearly all of it pass.
	 */
	if (*argv[0] != 'p')
		slices = test_number(argv[3]) / LZ_SEGMENT_SIZE;
	allowed = (2 * users + slices * num_online_cpus()) *
		  test_number(argv[6]);
	allowed += CROWD_LANES / 16;

	while (reader && scene.keys < keys)
		if (!open_as(argv[0], scene.keys % users))
			reader = NULL;
	if (reader && strcmp(argv[2], "same"))
		reader = open_as(argv[0],
				 strcmp(argv[2], "socket") ? 0 : FIRST_UID);

	/* The scheduler may hold it up by chance; an unfair queue always would. */
	for (int try = 0; reader && try < 5 && passed > allowed; try++) {
		passed = play(reader, argv, keys);
		pr_info("%u lanes passed the read, and %u may\n", passed,
			allowed);
	}
	EXPECT(passed <= allowed && allowed < CROWD_LANES * 2 / 3);
	while (scene.keys)
		cipher_close(&scene.ciphers[--scene.keys]);
}
