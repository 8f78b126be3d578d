// SPDX-License-Identifier: GPL-2.0-only
/*
 * The forms of "lorenz-lab recover", their options, and what they print and
 * draw.
 */
#include <inttypes.h>
#include <sodium.h>

#include "commands/commands.h"
#include "recover/attack.h"

/* The figure has a column for each degree from 2 up. */
#define COLUMNS 3
#define FIRST_DEGREE 2

/* Returns the position of the first curve of @degree, or else any position. */
static size_t example_of(const struct track *track, int degree)
{
	for (size_t n = 0; n < track->positions; n++)
		if (track->curves[n].fits && track->curves[n].degree == degree)
			return n;
	return degree;
}

static void draw_bytes(const struct track *track, size_t position)
{
	char *title = new_string("Ciphertext byte %zu", position + 1);
	const double *unwrapped = track->curves[position].unwrapped;
	FILE *data = figure_plot(title, "the plaintext byte before it", "value",
				 "probe,byte");

	for (int i = 0; i < PROBES; i++)
		fprintf(data, "%d,%.0f\n", probes[i],
			unwrapped[i] - 256 * floor(unwrapped[i] / 256));
	figure_script(
		"plot [0:255] [0:255] data skip 1 with points lt %d pt 7\n",
		CIPHER_LINE);
	free(title);
}

/* Lower orders are thousands of times larger, and would hide the highest. */
static void draw_top_order(const struct track *track, size_t position)
{
	const struct curve *curve = &track->curves[position];
	char *title = new_string("Unwrapped, less the orders below %d",
				 curve->degree);
	double left[PROBES];
	FILE *data;

	curve_remainder(left, curve, curve->degree);
	data = figure_plot(curve->fits ? title : "No polynomial fits",
			   "the plaintext byte before it", "value",
			   "probe,left,fitted");
	for (int i = 0; curve->fits && i < PROBES; i++)
		fprintf(data, "%d,%.2f,%.2f\n", probes[i], left[i],
			curve->term[curve->degree] *
				basis.polynomial[curve->degree][i]);
	if (curve->fits)
		figure_script(
			"plot [0:255] data skip 1 using 1:3 smooth csplines lt %d, \\\n"
			"\tdata skip 1 using 1:2 with points lt %d pt 7\n",
			CONTROL_LINE, CIPHER_LINE);
	else
		figure_script("plot [0:255] [-1:1] NaN\n");
	free(title);
}

static void draw_curves(const struct track *track)
{
	figure_begin("polynomials", COLUMNS, 2, FIGURE_WIDTH, 260);
	for (int i = 0; i < COLUMNS; i++)
		draw_bytes(track, example_of(track, FIRST_DEGREE + i));
	for (int i = 0; i < COLUMNS; i++)
		draw_top_order(track, example_of(track, FIRST_DEGREE + i));
	figure_finish(
		"Above, the byte after a chosen byte, at three positions. Below,\n"
		"the same bytes with multiples of 256 added and the lower orders\n"
		"taken away, and the highest order of the fitted polynomial.");
}

static double kick_error(const struct guess *guess, const int64_t kick[3])
{
	const double *mean = guess->mean + KICK;

	return hypot(hypot(mean[0] - kick[0], mean[1] - kick[1]),
		     mean[2] - kick[2]);
}

static void draw_error(const struct recovery *recovery)
{
	const struct track *track = &recovery->track;
	FILE *data;

	figure_begin("error", 1, 1, 640, 360);
	data = figure_plot("The best guess at the kick", "position",
			   "error, in units of the last digit",
			   "position,guesses,expected_error,error");
	for (size_t i = 0; i < track->length; i++) {
		const struct waypoint *at = &track->waypoints[i];

		fprintf(data, "%zu,%zu,%.3g,%.3g\n", at->position, at->guesses,
			guess_width(&at->best, KICK),
			kick_error(&at->best, recovery->start.kick));
	}
	figure_script(
		"set logscale y; set format y '%%.0e'; set key top right\n"
		"plot data skip 1 using 1:3 with lines lt %d dt 2 \\\n"
		"\ttitle 'as the attack expected', \\\n"
		"\tdata skip 1 using 1:4 with linespoints lt %d pt 7 \\\n"
		"\ttitle 'from the exact kick'\n",
		PLAIN_LINE, CIPHER_LINE);
	figure_finish(
		"Each curve sharpens the guess, until few enough whole numbers\n"
		"are left to try them all.");
}

/* Shows the attack as far as it got. The page never holds the key. */
static void put_recovery(const struct recovery *recovery)
{
	static const char *const outcomes[] = {
		[FOUND_NOTHING] = "nothing", [FOUND_CURVES] = "curves",
		[FOUND_KICK] = "kick",	     [FOUND_STATE] = "state",
		[FOUND_KEY] = "key",
	};
	const struct track *track = &recovery->track;
	struct table *table = table_new(
		"recovery",
		"Found\tPositions\tCurves fitted\tStarts tried\tCPU s");

	page_section("The attack");
	table_row(table, "%s\t%zu\t%zu\t%u\t%.2f", outcomes[recovery->outcome],
		  track->positions, track->fitting, track->attempts,
		  recovery->cpu_seconds);
	page_table(table);
	page_section("The polynomials");
	draw_curves(track);
	if (recovery->outcome >= FOUND_KICK) {
		page_section("The error falling");
		draw_error(recovery);
	}
}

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
