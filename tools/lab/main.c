// SPDX-License-Identifier: GPL-2.0-only
/*
 * The command line of lorenz-lab, which repeats the paper's experiments and
 * tests its claims.
 *
 * Each folder calls only those below it, as selftests/lab/layers.sh checks:
 *
 *	recover		the key, from chosen messages
 *	commands	what each command runs and reports
 *	page		tables and figures, as text, HTML, JSON, CSV and LaTeX
 *	measure		statistics and shared experiments, which print nothing
 *	image		pictures and their files
 *	ciphers		the ciphers under test, and the Lorenz system
 *	base		memory, errors, files, randomness and progress
 */
#include <ctype.h>
#include <getopt.h>
#include <inttypes.h>
#include <sodium.h>

#include "commands/commands.h"

#define MAX_VOLUME (1ULL << 50)
#define MAX_KEYS 1000000
/* Further into the tails, the approximate p-values are not to be trusted. */
#define MIN_LEVEL 0.0001
#define MAX_LEVEL 0.5

/* The code of a long option is this plus its index, so no letter has it. */
#define FIRST_LONG_CODE 256
#define MAX_COMMAND_OPTIONS 16

static const char help[] =
	"Usage: lorenz-lab report [-c NAME] [--text FILE] [--image FILE] -o DIR\n"
	"       lorenz-lab compare [-c NAME] [--alpha P] [-o DIR] PLAIN CIPHER [CIPHER2]\n"
	"       lorenz-lab image encrypt|decrypt [-c NAME] [--drop-alpha] -o PNG FILE\n"
	"       lorenz-lab findings [--image FILE] [-o DIR]\n"
	"       lorenz-lab bias [-c NAME] [--bytes N] [--states N] [-o DIR]\n"
	"       lorenz-lab stream -c NAME [--key-file FILE] [--iv HEX] [--bytes N]\n"
	"       lorenz-lab recover [-c NAME] [--key-size N] [--keys N] [--reach] [-o DIR]\n"
	"       lorenz-lab recover --ask | -c NAME --answers FILE [--iv HEX] [-o DIR]\n"
	"\n"
	"Evaluate the Lorenz-attractor cipher. Passing tests does not show it secure.\n"
	"\n"
	"  report     the paper's experiments and the usual others, beside ChaCha20\n"
	"  compare    test your own cipher's images, and give a verdict\n"
	"  image      encrypt a picture to a PNG of the same size, or decrypt that\n"
	"  findings   why the paper as printed fails, and what the repairs leave\n"
	"  bias       search the four kernel variants, or one other, for bias\n"
	"  stream     write the ciphertext of zeros, for dieharder or PractRand\n"
	"  recover    find a plorenz16 key from chosen messages under a reused IV\n"
	"\n"
	"  -c, --cipher NAME  lorenz (the default), plorenz, lorenz16,\n"
	"                     plorenz16, or either with 8 to 1000000 steps;\n"
	"                     image and stream also take chacha20\n"
	"  -o, --output DIR   write index.html, results.json, tables/ and figures/\n"
	"  -f, --force        do so even if DIR is not empty, or PNG exists\n"
	"      --text FILE    any bytes, up to 256 MiB (default: generated)\n"
	"      --image FILE   PNG, JPEG, TIFF, BMP, GIF or PNM (default: generated)\n"
	"      --alpha P      the significance level of report's and compare's\n"
	"                     verdicts (default: 0.001)\n"
	"      --drop-alpha   image leaves out the picture's alpha channel\n"
	"      --bytes N      how much keystream; N may end in K, M, G or T\n"
	"      --states N     how many of the cipher's states to look into\n"
	"      --key-file F   1 to 128 bytes (default: the paper's 123456)\n"
	"      --iv HEX       up to 32 bytes, padded with zeros; like --key-file, for\n"
	"                     report, compare, image and stream; and for --answers\n"
	"      --ask          write the chosen messages, 512 bytes each\n"
	"      --answers F    their ciphertexts, all under one key and IV\n"
	"      --messages N   how many to choose (default: 4194)\n"
	"      --key-size N   of recover's own random keys (default: 14 bytes)\n"
	"      --keys N       attack that many, and give the success rate and time\n"
	"      --reach        do so from 16 to 3000 steps; this takes minutes\n"
	"      --seed N       take other random samples (default: 0)\n"
	"      --threads N    (default: all cores)\n"
	"  -q, --quiet        show no progress\n"
	"  -h, --help         show this; --version shows the version\n"
	"\n"
	"Examples:\n"
	"  lorenz-lab report --text book.txt --image photo.jpg -o report\n"
	"  lorenz-lab compare -o results peppers.tiff mine.png mine-other-key.png\n"
	"  lorenz-lab stream -c plorenz16 | dieharder -a -g 200\n"
	"\n"
	"Exit status: 0 done, whatever was found; 1 failure; 2 wrong usage.\n";

static const struct command {
	const char *name;
	void (*run)(const struct options *options);
	const char *options[MAX_COMMAND_OPTIONS];
	size_t most_operands;
} commands[] = {
	{ "report",
	  report_command,
	  { "cipher", "output", "force", "text", "image", "key-file", "iv",
	    "alpha", "seed" } },
	{ "findings",
	  findings_command,
	  { "output", "force", "image", "seed" } },
	{ "bias",
	  bias_command,
	  { "cipher", "output", "force", "bytes", "states", "seed" } },
	{ "compare",
	  compare_command,
	  { "cipher", "output", "force", "key-file", "iv", "alpha", "seed" },
	  .most_operands = 3 },
	{ "image",
	  image_command,
	  { "cipher", "output", "force", "key-file", "iv", "drop-alpha" },
	  .most_operands = 2 },
	{ "stream", stream_command, { "cipher", "bytes", "key-file", "iv" } },
	{ "recover",
	  recover_command,
	  { "cipher", "output", "force", "ask", "answers", "messages", "iv",
	    "keys", "key-size", "reach", "seed" } },
};

static struct options options = { .alpha = SIGNIFICANCE };

static void parse_level(const char *text)
{
	char *end;

	options.alpha = strtod(text, &end);
	if (*end || !(options.alpha >= MIN_LEVEL && options.alpha <= MAX_LEVEL))
		die_usage(
			"--alpha takes a significance level from %g to %g, not '%s'",
			MIN_LEVEL, MAX_LEVEL, text);
}

static void parse_iv(const char *hex)
{
	memset(options.iv, 0, LORENZ_IV_SIZE);
	if (sodium_hex2bin(options.iv, LORENZ_IV_SIZE, hex, strlen(hex), NULL,
			   NULL, NULL))
		die_usage("--iv takes up to %d pairs of hex digits, not '%s'",
			  LORENZ_IV_SIZE, hex);
	options.iv_given = true;
}

/* A setting is an option, and the one place where its value goes. */
static const struct setting {
	const char *name;
	char letter;
	/* A second input asks for two runs, whereas other values overrule. */
	bool is_input;
	bool for_all_commands;
	bool *flag;
	const char **text;
	uint64_t *number, least, most;
	void (*parse)(const char *value);
	/* An option with this text prints it and ends the program. */
	const char *answer;
} settings[] = {
	{ "cipher", 'c', .text = &options.cipher },
	{ "output", 'o', .text = &options.output },
	{ "force", 'f', .flag = &options.force },
	{ "text", .text = &options.text, .is_input = true },
	{ "image", .text = &options.image, .is_input = true },
	{ "bytes", .number = &options.bytes, 1, MAX_VOLUME },
	{ "states", .number = &options.states, 1, MAX_VOLUME },
	{ "key-file", .text = &options.key_file },
	{ "iv", .parse = parse_iv },
	{ "alpha", .parse = parse_level },
	{ "drop-alpha", .flag = &options.drop_alpha },
	{ "ask", .flag = &options.ask },
	{ "answers", .text = &options.answers },
	{ "messages", .number = &options.messages, 1, MAX_VOLUME },
	{ "keys", .number = &options.keys, 1, MAX_KEYS },
	{ "key-size", .number = &options.key_size, 1, LORENZ_MAX_KEY_SIZE },
	{ "reach", .flag = &options.reach },
	{ "seed", .number = &options.seed, 0, UINT32_MAX },
	{ "threads", .number = &options.threads, 1, LORENZ_MAX_THREADS,
	  .for_all_commands = true },
	{ "quiet", 'q', .flag = &options.quiet, .for_all_commands = true },
	{ "help", 'h', .answer = help },
	{ "version", .answer = "lorenz-lab " LORENZ_VERSION "\n" },
};

#define SETTINGS ARRAY_SIZE(settings)

static uint64_t parse_number(const struct setting *setting, const char *text)
{
	static const char suffixes[] = "KMGT";
	const char *suffix;
	unsigned int shift = 0;
	char *end;
	uint64_t number = strtoull(text, &end, 10);

	suffix = *end ? strchr(suffixes, toupper((uint8_t)*end)) : NULL;
	if (suffix) {
		shift = 10 * (suffix - suffixes + 1);
		end++;
	}
	if (!isdigit((uint8_t)*text) || *end ||
	    number > setting->most >> shift || number << shift < setting->least)
		die_usage("--%s takes a whole number from %" PRIu64
			  " to %" PRIu64 ", not '%s'",
			  setting->name, setting->least, setting->most, text);
	return number << shift;
}

static void apply(const struct setting *setting, const char *value)
{
	if (setting->answer) {
		write_stdout(setting->answer, strlen(setting->answer));
		exit(EXIT_SUCCESS);
	}
	if (setting->flag)
		*setting->flag = true;
	else if (!value || !*value)
		die_usage("--%s needs a value", setting->name);
	else if (setting->text)
		*setting->text = value;
	else if (setting->number)
		*setting->number = parse_number(setting, value);
	else
		setting->parse(value);
}

static const struct setting *setting_of(int code)
{
	const struct setting *setting = settings;

	if (code >= FIRST_LONG_CODE)
		return &settings[code - FIRST_LONG_CODE];
	while (setting->letter != code)
		setting++;
	return setting;
}

/* Applies the options, and lists each once in @given, in the user's order. */
static void parse_options(int argc, char **argv, const struct setting **given)
{
	struct option longs[SETTINGS + 1] = { 0 };
	int code;

	for (size_t i = 0; i < SETTINGS; i++)
		longs[i] = (struct option){ settings[i].name,
					    !settings[i].flag &&
						    !settings[i].answer,
					    NULL, FIRST_LONG_CODE + i };
	while ((code = getopt_long(argc, argv, ":c:o:fqh", longs, NULL)) !=
	       -1) {
		const struct setting *setting, **place = given;

		if (code == '?' && optopt && optopt < FIRST_LONG_CODE)
			die_usage("unknown option '-%c'", optopt);
		if (code == '?')
			die_usage("unknown option '%s'", argv[optind - 1]);
		setting = setting_of(code == ':' ? optopt : code);
		apply(setting, code == ':' ? NULL : optarg);

		while (*place && *place != setting)
			place++;
		if (*place && setting->is_input)
			die_usage(
				"--%s is given twice, but a run takes one: make a run for each",
				setting->name);
		if (*place && !setting->flag)
			notice("--%s is given twice, and the last one counts",
			       setting->name);
		*place = setting;
	}
}

static const struct command *find_command(const char *name)
{
	char names[128] = "", *end = names;

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (name && !strcmp(name, commands[i].name))
			return &commands[i];
		end += snprintf(end, names + sizeof(names) - end, "%s%s",
				i ? ", " : "", commands[i].name);
	}
	if (name)
		die_usage("unknown command '%s': use one of %s", name, names);
	die_usage("name a command: %s", names);
}

static bool takes(const struct command *command, const struct setting *setting)
{
	for (const char *const *name = command->options; *name; name++)
		if (!strcmp(*name, setting->name))
			return true;
	return setting->for_all_commands;
}

int main(int argc, char **argv)
{
	const struct setting *given[SETTINGS + 1] = { 0 };
	const struct command *command;

	parse_options(argc, argv, given);
	command = find_command(optind < argc ? argv[optind] : NULL);
	options.operands = argv + optind + 1;
	options.operand_count = argc - optind - 1;
	if (options.operand_count > command->most_operands)
		die_usage("unexpected argument '%s'",
			  options.operands[command->most_operands]);
	for (size_t i = 0; given[i]; i++)
		if (!takes(command, given[i]))
			die_usage("%s does not take --%s", command->name,
				  given[i]->name);

	if (sodium_init() < 0)
		die("cannot start libsodium");
	setlinebuf(stdout);
	random_seed(options.seed);
	if (!options.quiet)
		progress_enable();
	check_library(
		lorenz_engine_open(&options.engine, "cpu", options.threads));
	command->run(&options);
	lorenz_engine_close(options.engine);
	return EXIT_SUCCESS;
}
