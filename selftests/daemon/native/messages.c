// SPDX-License-Identifier: GPL-2.0-only
/*
 * The message parser and the job, fed with what a kernel would send and with
 * what it should not. Given a directory, it also saves the good messages there,
 * for the fuzzer to start from.
 */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include <linux/genetlink.h>

#include "cipher/kat.h"
#include "daemon/job.h"
#include "kernel/kernel.h"
#include "ktap.h"

#define FAMILY 30
#define JOB_ID 0x100000007
#define LANES 3
#define BYTES (LANES * LZ_KAT_SIZE)

/* The layout of a job's input. */
struct input {
	struct lorenz_nl_lane records[LANES];
	u8 text[BYTES];
};

static u32 buffer[LORENZ_NL_MAX_MESSAGE / sizeof(u32)];
static const struct lz_kat *kat = &lz_kats[0];
static struct input good;
static struct job job;
static FILE *recording;

static struct nlmsghdr *begin(u8 cmd)
{
	struct nlmsghdr *header = mnl_nlmsg_put_header(buffer);
	struct genlmsghdr *generic =
		mnl_nlmsg_put_extra_header(header, sizeof(*generic));

	header->nlmsg_type = FAMILY;
	generic->cmd = cmd;
	return header;
}

static bool parse(struct lz_message *message, const struct nlmsghdr *header)
{
	if (recording)
		fwrite(header, header->nlmsg_len, 1, recording);
	return lz_message_parse(message, header, header->nlmsg_len);
}

static bool announce(u32 steps, u32 lanes, u32 bytes)
{
	struct nlmsghdr *header = begin(LORENZ_CMD_JOB);
	struct lz_message message;

	mnl_attr_put_u32(header, LORENZ_A_MAX + 1, 0);
	mnl_attr_put_u64(header, LORENZ_A_JOB_ID, JOB_ID);
	mnl_attr_put_u32(header, LORENZ_A_STEPS, steps);
	mnl_attr_put_u32(header, LORENZ_A_LANES, lanes);
	mnl_attr_put_u32(header, LORENZ_A_BYTES, bytes);
	return parse(&message, header) && job_announce(&job, &message);
}

static bool send_part(u64 id, u32 offset, const void *data, size_t size)
{
	struct nlmsghdr *header = begin(LORENZ_CMD_READ);
	struct lz_message message;

	mnl_attr_put_u64(header, LORENZ_A_JOB_ID, id);
	mnl_attr_put_u32(header, LORENZ_A_OFFSET, offset);
	mnl_attr_put(header, LORENZ_A_DATA, size / 2, data);
	mnl_attr_put(header, LORENZ_A_DATA, size - size / 2,
		     (const u8 *)data + size / 2);
	return parse(&message, header) && job_receive(&job, &message);
}

static bool send_job(const struct input *input, size_t cut,
		     struct lorenz_lane *lanes)
{
	return announce(kat->steps, LANES, BYTES) &&
	       send_part(JOB_ID, 0, input, cut) && !job_received_all(&job) &&
	       send_part(JOB_ID, cut, (const u8 *)input + cut,
			 sizeof(*input) - cut) &&
	       job_received_all(&job) && job_unpack(&job, lanes);
}

static void make_good_input(void)
{
	struct lz_lane lanes[LANES];
	u8 unused[BYTES];

	lz_kat_prepare(kat, lanes, LANES, unused);
	for (size_t i = 0; i < LANES; i++) {
		struct lorenz_nl_lane *record = &good.records[i];

		memcpy(&record->state, &lanes[i].state, sizeof(record->state));
		memcpy(record->kick, lanes[i].kick, sizeof(record->kick));
		record->len = LZ_KAT_SIZE;
		record->flags = lanes[i].decrypt ? LORENZ_NL_LANE_DECRYPT : 0;
		memcpy(good.text + i * LZ_KAT_SIZE, lanes[i].src, LZ_KAT_SIZE);
	}
}

static bool result_is_known_answer(void)
{
	struct nlmsghdr *header = begin(LORENZ_CMD_RESULT);
	struct lz_lane lanes[LANES] = { 0 };
	const struct nlattr *data;
	struct lz_message message;
	const u8 *stream;

	if (!job_put_result(&job, header) || !parse(&message, header) ||
	    !lz_attr_flag(message.attrs, LORENZ_A_LAST))
		return false;
	data = lz_attr_next(&message.attrs, LORENZ_A_DATA);
	if (!data || mnl_attr_get_payload_len(data) !=
			     LANES * sizeof(struct lz_state) + BYTES)
		return false;
	stream = mnl_attr_get_payload(data);
	for (size_t i = 0; i < LANES; i++) {
		memcpy(&lanes[i].state, stream, sizeof(lanes[i].state));
		lanes[i].decrypt = good.records[i].flags;
		stream += sizeof(lanes[i].state);
	}
	return lz_kat_passed(kat, lanes, LANES, stream);
}

static bool run_job(size_t cut)
{
	struct lorenz_lane lanes[LANES];
	struct lorenz_engine *engine;
	bool ran;

	if (lorenz_engine_open(&engine, "cpu", 1))
		return false;
	ran = send_job(&good, cut, lanes) &&
	      !lorenz_run_lanes(engine, lanes, LANES, job.steps);
	lorenz_engine_close(engine);
	if (ran)
		job_pack(&job, lanes);
	return ran && result_is_known_answer();
}

static void test_good_jobs(void)
{
	bool passed = true;

	for (size_t cut = 1; cut < sizeof(good); cut += 5)
		passed &= run_job(cut);
	ktap_test(passed, "a job cut anywhere gives the known answers");
	job_wipe(&job);
	ktap_test(sodium_is_zero(job.buffer, sizeof(good)), "a job is wiped");
}

static void test_bad_jobs(void)
{
	u8 excess[sizeof(good) + 1] = { 0 };

	ktap_test(!announce(16, 0, 0) && !announce(16, LANES + 1, BYTES) &&
			  !announce(16, LANES, BYTES + 1) &&
			  !announce(LORENZ_MIN_STEPS - 1, LANES, BYTES) &&
			  !announce(LORENZ_MAX_STEPS + 1, LANES, BYTES),
		  "a job past any limit is refused");
	ktap_test(announce(16, LANES, BYTES) &&
			  !send_part(JOB_ID + 1, 0, excess, 8) &&
			  !send_part(JOB_ID, 8, excess, 8) &&
			  !send_part(JOB_ID, 0, excess, 0) &&
			  !send_part(JOB_ID, 0, excess, sizeof(excess)),
		  "another job's, misplaced, empty or excess input is refused");
}

static void test_bad_lanes(void)
{
	static const char *const faults[] = {
		"text left over",  "too little text",  "no text",
		"an unknown flag", "an invalid state", "an invalid kick",
	};
	struct input bad[] = { good, good, good, good, good, good };
	struct lorenz_lane lanes[LANES];

	bad[0].records[1].len--;
	bad[1].records[1].len++;
	bad[2].records[0].len *= 2;
	bad[2].records[1].len = 0;
	bad[3].records[2].flags = 2;
	bad[4].records[2].state.word[1] = ~0ULL;
	bad[5].records[2].kick[0] = -1;
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		ktap_test(!send_job(&bad[i], 1, lanes) &&
				  job_received_all(&job),
			  "a job whose lanes have %s is refused", faults[i]);
}

static bool takes_lane_of(u32 len)
{
	static const u8 text[LORENZ_NL_MAX_LANE_BYTES + 1];
	struct lorenz_nl_lane record = good.records[0];
	struct lorenz_lane lane;

	record.len = len;
	job_free(&job);
	return job_init(&job, LANES, sizeof(text)) && announce(16, 1, len) &&
	       send_part(JOB_ID, 0, &record, sizeof(record)) &&
	       send_part(JOB_ID, sizeof(record), text, len) &&
	       job_unpack(&job, &lane);
}

static bool status_is_read(void)
{
	struct nlmsghdr *header = begin(LORENZ_CMD_STATUS);
	struct lz_message message;
	struct lz_status status;
	struct nlattr *nest;

	mnl_attr_put_strz(header, LORENZ_A_BACKEND, "avx2");
	mnl_attr_put_strz(header, LORENZ_A_ENGINE, "gpu\033[2J");
	mnl_attr_put_u32(header, LORENZ_A_THRESHOLD16, 77);
	nest = mnl_attr_nest_start(header, LORENZ_A_COUNTERS);
	mnl_attr_put_u64(header, LORENZ_C_MAX + 1, 1);
	mnl_attr_put_u64(header, LORENZ_C_TIMEOUTS, 1ULL << 40);
	mnl_attr_nest_end(header, nest);
	return parse(&message, header) && lz_status_parse(&status, &message) &&
	       status.attached && !strcmp(status.engine, "gpu?[2J") &&
	       !strcmp(status.backend, "avx2") && status.threshold16 == 77 &&
	       status.counters[LORENZ_C_TIMEOUTS] == 1ULL << 40;
}

static bool counters_are_named(void)
{
	for (unsigned int i = 0; i <= LORENZ_C_MAX + 1; i++) {
		if (!lz_counter_name(i) !=
		    (i <= LORENZ_C_PAD || i > LORENZ_C_MAX))
			return false;
	}
	return true;
}

static bool truncation_is_refused(void)
{
	struct nlmsghdr *header = begin(LORENZ_CMD_JOB);
	u32 headers = header->nlmsg_len, whole;
	struct lz_message message;
	bool parsed = false;

	mnl_attr_put_u64(header, LORENZ_A_JOB_ID, JOB_ID);
	whole = header->nlmsg_len;
	for (u32 size = 0; size < whole; size++) {
		header->nlmsg_len = whole;
		parsed |= lz_message_parse(&message, header, size);
		header->nlmsg_len = size;
		parsed |= size != headers && parse(&message, header);
	}
	return !parsed;
}

static void save_corpus(const char *directory)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/job-and-status", directory);
	recording = fopen(path, "we");
	ktap_test(recording && run_job(100) && status_is_read() &&
			  !fclose(recording),
		  "the corpus is saved");
}

int main(int argc, char **argv)
{
	if (!job_init(&job, LANES, BYTES))
		return EXIT_FAILURE;
	make_good_input();
	test_good_jobs();
	test_bad_jobs();
	test_bad_lanes();
	ktap_test(
		takes_lane_of(LORENZ_NL_MAX_LANE_BYTES) &&
			!takes_lane_of(LORENZ_NL_MAX_LANE_BYTES + 1),
		"a lane may be as long as the protocol allows, and no longer");
	ktap_test(status_is_read(), "a newer module's status is read");
	ktap_test(counters_are_named(), "every counter has a name");
	ktap_test(truncation_is_refused(), "a message cut short is refused");
	if (argc > 1)
		save_corpus(argv[1]);
	job_free(&job);
	return ktap_finish();
}
