// SPDX-License-Identifier: GPL-2.0-only
/* The forms of "lorenz-lab recover", their options, and what they print. */
#include <inttypes.h>
#include <sodium.h>

#include "commands/commands.h"
#include "recover/attack.h"

#define TITLE "The key, from chosen messages"
#define DEFAULT_CIPHER "plorenz16"
#define REACH_KEYS 10
#define MAX_ANSWERS_SIZE (8 * MIB)

static void refuse(bool given, const char *option, const char *form)
{
	if (given)
		die_usage("recover %s does not take --%s", form, option);
}

static void check_options(const struct options *options)
{
	const char *form = options->ask ? "--ask" : "--answers";

	if (options->ask || options->answers) {
		refuse(options->keys, "keys", form);
		refuse(options->key_size, "key-size", form);
		refuse(options->reach, "reach", form);
	}
	if (options->ask) {
		refuse(options->answers, "answers", form);
		refuse(options->output, "output", form);
	} else if (options->answers) {
		refuse(options->messages, "messages", form);
		if (!options->cipher)
			die_usage(
				"--answers needs -c, to name the cipher that gave them");
	}
	if (!options->answers)
		refuse(options->iv_given, "iv", "without --answers");
	if (options->messages && (options->messages < MIN_MESSAGES ||
				  options->messages > MAX_MESSAGES))
		die_usage("--messages takes a number from %d to %d",
			  MIN_MESSAGES, MAX_MESSAGES);
}

static void ask(size_t count)
{
	uint8_t *messages;

	if (isatty(STDOUT_FILENO))
		die_usage(
			"the messages are binary: send them to a file or a pipe");
	messages = write_questions(count);
	write_stdout(messages, count * MESSAGE_SIZE);
	free(messages);
}

static struct answers check_answers(const char *path, struct bytes file)
{
	struct answers answers = { file.data, file.size / MESSAGE_SIZE };
	size_t stray;

	if (file.size % MESSAGE_SIZE)
		die("%s: %zu bytes is not a whole number of %d-byte answers; give bare ciphertext, with no header",
		    path, file.size, MESSAGE_SIZE);
	if (answers.count < MIN_MESSAGES || answers.count > MAX_MESSAGES)
		die("%s: %zu answers; it takes %d to %d", path, answers.count,
		    MIN_MESSAGES, MAX_MESSAGES);
	stray = first_stray_answer(&answers);
	if (stray)
		die("%s: answer %zu does not begin as it must under one key and IV; encrypt each %d bytes from --ask on their own, in order",
		    path, stray + 1, MESSAGE_SIZE);
	if (sodium_is_zero(answer_to(&answers, 0, 0), MESSAGE_SIZE))
		die("%s: these are the messages, not their ciphertexts", path);
	return answers;
}

static void print_hex(const char *label, const uint8_t *bytes, size_t size)
{
	printf("%s: ", label);
	for (size_t i = 0; i < size; i++)
		printf("%02x", bytes[i]);
	putchar('\n');
}

static void print_state(const struct lorenz_lane *start)
{
	struct lz_state state;
	struct lz_point p;

	memcpy(state.word, start->state, sizeof(state.word));
	lz_unpack(&p, &state);
	printf("state: %" PRId64 " %" PRId64 " %" PRId64
	       ", mu %u %u %u, omega %u %u %u\n",
	       p.r[0], p.r[1], p.r[2], p.sel[0].mu, p.sel[1].mu, p.sel[2].mu,
	       p.sel[0].omega, p.sel[1].omega, p.sel[2].omega);
}

/* Prints a message without its padding of zeros, and safely for a terminal. */
static void print_message(const uint8_t message[MESSAGE_SIZE])
{
	char text[MESSAGE_SIZE + 1] = "";
	size_t size = MESSAGE_SIZE;

	while (size && !message[size - 1])
		size--;
	memcpy(text, message, size);
	fputs("first message: ", stdout);
	for (size_t i = 0; i < size; i += strlen(text + i) + 1) {
		char *shown = printable(text + i);

		printf("%s%s", shown,
		       i + strlen(text + i) < size ? "\\x00" : "");
		free(shown);
	}
	putchar('\n');
}

static void print_recovery(const struct recovery *recovery, size_t messages)
{
	const int64_t *kick = recovery->start.kick;
	size_t chosen = messages - ZEROS_MESSAGE;

	progress_clear();
	printf("curves: %zu of %zu positions, from %zu messages\n",
	       recovery->track.fitting, recovery->track.positions, messages);
	if (recovery->outcome >= FOUND_KICK)
		printf("kick: %" PRId64 " %" PRId64 " %" PRId64 "\n", kick[0],
		       kick[1], kick[2]);
	if (recovery->outcome == FOUND_STATE)
		print_state(&recovery->start);
	if (recovery->outcome == FOUND_KEY)
		print_hex("key", recovery->key, recovery->key_size);
	if (recovery->outcome >= FOUND_STATE) {
		printf("checked: decrypts %zu of the other %zu answers\n",
		       chosen - recovery->mismatches, chosen);
		print_message(recovery->sentence);
	}
	printf("time: %.2f CPU seconds\n", recovery->cpu_seconds);
}

/* Ends the program unless messages can now be read. */
static void conclude(const struct options *options, const struct cipher *cipher,
		     struct recovery *recovery, size_t messages)
{
	enum outcome outcome = recovery->outcome;

	print_recovery(recovery, messages);
	if (options->output) {
		put_recovery(recovery);
		describe_run(options, cipher->name);
		page_finish();
	}
	recovery_free(recovery);
	if (fflush(stdout) || ferror(stdout))
		die("cannot write to standard output");

	if (outcome == FOUND_NOTHING)
		die("not recovered: too few positions show a polynomial, as with 1000 steps or more, or another cipher");
	if (outcome == FOUND_CURVES)
		die("not recovered: no trajectory of %s fits the curves; it may have too many steps, or need more messages%s",
		    cipher->name,
		    options->answers ? ", or be the wrong -c" : "");
	if (outcome != FOUND_KEY && options->answers)
		notice("no key of up to %d bytes gives these answers: it is longer, or --iv or the mode in -c is not theirs",
		       LZ_MAX_PASSWORD_SIZE);
	if (outcome == FOUND_KICK)
		die("not recovered: the kick is exact, but the state could not be traced back to the first byte");
}

static void attack_file(const struct options *options,
			const struct cipher *cipher)
{
	struct bytes file = read_file(options->answers, MAX_ANSWERS_SIZE);
	struct answers answers = check_answers(options->answers, file);

	if (options->output)
		begin_results(options, "recover", TITLE);
	conclude(options, cipher, recover(cipher, options->iv, &answers),
		 answers.count);
	free(file.data);
}

static void demonstrate(struct options options, const struct cipher *cipher,
			const struct trials *trials)
{
	struct recovery *recovery;
	struct keying owner;

	/* A demonstration on the same key each time would show little. */
	if (!options.seed)
		options.seed = 1 + randombytes_uniform(UINT32_MAX);
	random_seed(options.seed);
	owner = random_owner(trials->key_size);

	if (options.output)
		begin_results(&options, "recover", TITLE);
	printf("cipher: %s, with --seed %" PRIu64 "\n", cipher->name,
	       options.seed);
	print_hex("hidden key", owner.key, owner.key_size);
	recovery = run_trial(&owner, cipher, trials->messages);
	conclude(&options, cipher, recovery, trials->messages);
}

static void benchmark(const struct options *options,
		      const struct cipher *cipher, const struct trials *trials)
{
	begin_results(options, "recover", TITLE);
	describe_run(options,
		     options->reach ? "16 to 3000 steps" : cipher->name);
	put_trials(cipher, trials, options->reach);
	page_finish();
}

void recover_command(const struct options *options)
{
	struct cipher cipher = named_cipher(options,
					    options->cipher ?: DEFAULT_CIPHER);
	const struct trials trials = {
		.keys = options->keys ?: REACH_KEYS,
		.key_size = options->key_size ?: LZ_MAX_PASSWORD_SIZE,
		.messages = options->messages ?: DEFAULT_MESSAGES,
	};

	check_options(options);
	if (cipher.variant.steps > LZ_FULL_STEPS)
		die_usage("recover takes up to %d steps", LZ_FULL_STEPS);
	if (options->ask)
		ask(trials.messages);
	else if (options->answers)
		attack_file(options, &cipher);
	else if (options->keys || options->reach)
		benchmark(options, &cipher, &trials);
	else
		demonstrate(*options, &cipher, &trials);
}
