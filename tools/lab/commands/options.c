// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <sodium.h>

#include "commands/commands.h"

#define MAX_VOLUME (1ULL << 50)
#define MAX_KEYS 1000000
#define MAX_SEED UINT32_MAX
/* Further into the tails, the approximate p-values are not to be trusted. */
#define MIN_LEVEL 0.0001
#define MAX_LEVEL 0.5

/* Those without a short form have a capital. */
static const struct option long_options[] = {
	{ "cipher", required_argument, NULL, 'c' },
	{ "output", required_argument, NULL, 'o' },
	{ "force", no_argument, NULL, 'f' },
	{ "text", required_argument, NULL, 'T' },
	{ "image", required_argument, NULL, 'I' },
	{ "bytes", required_argument, NULL, 'B' },
	{ "states", required_argument, NULL, 'S' },
	{ "key-file", required_argument, NULL, 'K' },
	{ "iv", required_argument, NULL, 'N' },
	{ "alpha", required_argument, NULL, 'L' },
	{ "drop-alpha", no_argument, NULL, 'D' },
	{ "ask", no_argument, NULL, 'A' },
	{ "answers", required_argument, NULL, 'W' },
	{ "messages", required_argument, NULL, 'M' },
	{ "keys", required_argument, NULL, 'Y' },
	{ "key-size", required_argument, NULL, 'Z' },
	{ "reach", no_argument, NULL, 'H' },
	{ "seed", required_argument, NULL, 'R' },
	{ "threads", required_argument, NULL, 'J' },
	{ "quiet", no_argument, NULL, 'q' },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'V' },
	{},
};

static const char *option_name(int code)
{
	const struct option *option = long_options;

	while (option->val != code)
		option++;
	return option->name;
}

static uint64_t parse_number(int code, const char *text, uint64_t least,
			     uint64_t most)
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
	if (!isdigit((uint8_t)*text) || *end || number > most >> shift ||
	    number << shift < least)
		die_usage("--%s takes a whole number from %" PRIu64
			  " to %" PRIu64 ", not '%s'",
			  option_name(code), least, most, text);
	return number << shift;
}

static double parse_level(const char *text)
{
	char *end;
	double level = strtod(text, &end);

	if (*end || !(level >= MIN_LEVEL && level <= MAX_LEVEL))
		die_usage(
			"--alpha takes a significance level from %g to %g, not '%s'",
			MIN_LEVEL, MAX_LEVEL, text);
	return level;
}

static void parse_iv(uint8_t iv[LORENZ_IV_SIZE], const char *hex)
{
	memset(iv, 0, LORENZ_IV_SIZE);
	if (sodium_hex2bin(iv, LORENZ_IV_SIZE, hex, strlen(hex), NULL, NULL,
			   NULL))
		die_usage("--iv takes up to %d pairs of hex digits, not '%s'",
			  LORENZ_IV_SIZE, hex);
}

static void set_option(struct options *options, int code, const char *value)
{
	switch (code) {
	case 'c':
		options->cipher = value;
		break;
	case 'o':
		options->output = value;
		break;
	case 'f':
		options->force = true;
		break;
	case 'T':
		options->text = value;
		break;
	case 'I':
		options->image = value;
		break;
	case 'B':
		options->bytes = parse_number(code, value, 1, MAX_VOLUME);
		break;
	case 'S':
		options->states = parse_number(code, value, 1, MAX_VOLUME);
		break;
	case 'K':
		options->key_file = value;
		break;
	case 'N':
		parse_iv(options->iv, value);
		options->iv_given = true;
		break;
	case 'L':
		options->alpha = parse_level(value);
		break;
	case 'D':
		options->drop_alpha = true;
		break;
	case 'A':
		options->ask = true;
		break;
	case 'W':
		options->answers = value;
		break;
	case 'M':
		options->messages = parse_number(code, value, 1, MAX_VOLUME);
		break;
	case 'Y':
		options->keys = parse_number(code, value, 1, MAX_KEYS);
		break;
	case 'Z':
		options->key_size = parse_number(code, value, 1,
						 LORENZ_MAX_KEY_SIZE);
		break;
	case 'H':
		options->reach = true;
		break;
	case 'R':
		options->seed = parse_number(code, value, 0, MAX_SEED);
		break;
	case 'J':
		options->threads = parse_number(code, value, 1,
						LORENZ_MAX_THREADS);
		break;
	case 'q':
		options->quiet = true;
		break;
	}
}

/* A later setting may overrule an earlier, but a second input asks for both. */
static void object_to_repeat(int code)
{
	if (code == 'I' || code == 'T')
		die_usage(
			"--%s is given twice, but a run takes one: make a run for each",
			option_name(code));
	notice("--%s is given twice, and the last one counts",
	       option_name(code));
}

static NORETURN void print_and_exit(const char *text)
{
	if (fputs(text, stdout) < 0 || fflush(stdout))
		die("standard output: %s", strerror(errno));
	exit(EXIT_SUCCESS);
}

static const struct command *find_command(const struct command *commands,
					  const char *name)
{
	char *names = NULL;

	for (const struct command *c = commands; name && c->name; c++)
		if (!strcmp(name, c->name))
			return c;
	for (const struct command *c = commands; c->name; c++) {
		char *before = names;

		names = new_string("%s%s%s", before ?: "", before ? ", " : "",
				   c->name);
		free(before);
	}
	if (name)
		die_usage("unknown command '%s': use one of %s", name, names);
	die_usage("name a command: %s", names);
}

const struct command *options_parse(struct options *options, int argc,
				    char **argv, const struct command *commands,
				    const char *help)
{
	char given[ARRAY_SIZE(long_options)] = "";
	const struct command *command;
	int code;

	while ((code = getopt_long(argc, argv, ":c:o:fqh", long_options,
				   NULL)) != -1) {
		if (code == 'h')
			print_and_exit(help);
		if (code == 'V')
			print_and_exit("lorenz-lab " LORENZ_VERSION "\n");
		if (code == '?' && optopt && argv[optind - 1][1] != '-')
			die_usage("unknown option '-%c'", optopt);
		if (code == '?')
			die_usage("unknown option '%s'", argv[optind - 1]);
		if (code == ':' || (optarg && !*optarg))
			die_usage("--%s needs a value",
				  option_name(code == ':' ? optopt : code));
		set_option(options, code, optarg ?: "");
		if (!strchr(given, code))
			given[strlen(given)] = code;
		else if (optarg)
			object_to_repeat(code);
	}

	command = find_command(commands, optind < argc ? argv[optind] : NULL);
	options->operands = argv + optind + 1;
	options->operand_count = argc - optind - 1;
	if (options->operand_count > command->most_operands)
		die_usage("unexpected argument '%s'",
			  options->operands[command->most_operands]);
	code = (uint8_t)given[strspn(given, command->options)];
	if (code)
		die_usage("%s does not take --%s", command->name,
			  option_name(code));
	return command;
}
