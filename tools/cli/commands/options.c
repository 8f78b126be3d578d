// SPDX-License-Identifier: GPL-2.0-only
/* Parsing the command line, and saying what is wrong with it. */
#include <ctype.h>
#include <getopt.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "commands.h"

#define DEFAULT_VARIANT "plorenz"
#define TRY_HELP "; try 'lorenz --help'"

struct options options;

/* The letters of options that have no short form are for this file only. */
static const char short_options[] = ":c:o:afqhV";
static const struct option long_options[] = {
	{ "cipher", required_argument, NULL, 'c' },
	{ "output", required_argument, NULL, 'o' },
	{ "key-file", required_argument, NULL, 'K' },
	{ "password-file", required_argument, NULL, 'P' },
	{ "new-key-file", required_argument, NULL, 'N' },
	{ "new-password-file", required_argument, NULL, 'W' },
	{ "armor", no_argument, NULL, 'a' },
	{ "engine", required_argument, NULL, 'E' },
	{ "threads", required_argument, NULL, 'T' },
	{ "raw", no_argument, NULL, 'R' },
	{ "iv", required_argument, NULL, 'I' },
	{ "key-len", required_argument, NULL, 'L' },
	{ "force", no_argument, NULL, 'f' },
	{ "quiet", no_argument, NULL, 'q' },
	{ "json", no_argument, NULL, 'J' },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'V' },
	{ 0 },
};

static const struct {
	const char *name, *letters;
	int max_files;
} commands[COMMAND_COUNT] = {
	[COMMAND_ENCRYPT] = { "encrypt", "coKPETRILafq", 1 },
	[COMMAND_DECRYPT] = { "decrypt", "coKPETRILafq", 1 },
	[COMMAND_REKEY] = { "rekey", "coKPNWETafq", 1 },
	[COMMAND_KEYGEN] = { "keygen", "ofq", 0 },
	[COMMAND_INFO] = { "info", "", 1 },
	[COMMAND_STATUS] = { "status", "", 0 },
	[COMMAND_CHECK] = { "check", "EJ", 0 },
	[COMMAND_HELP] = { "help", "", 1 },
	[COMMAND_VERSION] = { "version", "", 0 },
};

/* Gives the table's last, nameless entry for an unknown letter. */
static const struct option *find_option(int letter)
{
	const struct option *option = long_options;

	while (option->name && option->val != letter)
		option++;
	return option;
}

static bool is_flag(int letter)
{
	return find_option(letter)->name && !find_option(letter)->has_arg;
}

static enum status parse_count(unsigned int *count, int letter,
			       const char *text, unsigned long most)
{
	char *end;
	unsigned long value = strtoul(text, &end, 10);

	if (!isdigit((unsigned char)*text) || *end || !value || value > most)
		return fail(STATUS_USAGE,
			    "--%s takes a number from 1 to %lu, not '%s'",
			    find_option(letter)->name, most, text);
	*count = value;
	return STATUS_OK;
}

static enum status parse_iv(const char *hex)
{
	size_t digits = strspn(hex, "0123456789abcdefABCDEF");

	if (hex[digits])
		return fail(
			STATUS_USAGE,
			"--iv takes only hex digits, and character %zu is not one",
			digits + 1);
	if (!digits)
		return fail(STATUS_USAGE, "--iv is empty");
	if (digits > 2 * sizeof(options.iv))
		return fail(
			STATUS_USAGE,
			"--iv is too long: %zu hex digits, where an IV has at most %zu (%zu bytes)",
			digits, 2 * sizeof(options.iv), sizeof(options.iv));
	if (digits % 2)
		return fail(
			STATUS_USAGE,
			"--iv has an odd number of hex digits (%zu); each byte takes two",
			digits);
	sodium_hex2bin(options.iv, sizeof(options.iv), hex, digits, NULL,
		       &options.iv_size, NULL);
	return STATUS_OK;
}

/* Here, so that a misspelling is a usage error and comes before any prompt. */
static enum status parse_engine(const char *name)
{
	options.engine = name;
	if (!strcmp(name, "auto") || !strcmp(name, "cpu") ||
	    !strcmp(name, "cuda") || !strcmp(name, "kernel") ||
	    !strcmp(name, "opencl") || !strncmp(name, "cpu:", strlen("cpu:")) ||
	    !strncmp(name, "cuda:", strlen("cuda:")) ||
	    !strncmp(name, "opencl:", strlen("opencl:")))
		return STATUS_OK;
	return fail(
		STATUS_USAGE,
		"unknown engine '%s': use auto, cpu, cuda, opencl or kernel",
		name);
}

static enum status set_option(int letter, const char *value)
{
	switch (letter) {
	case 'c':
		options.variant_given = true;
		if (lorenz_variant_parse(&options.variant, value))
			return fail(STATUS_USAGE, "%s", lorenz_error());
		break;
	case 'o':
		options.output = value;
		break;
	case 'K':
		options.secret.key_file = value;
		break;
	case 'P':
		options.secret.password_file = value;
		break;
	case 'N':
		options.new_secret.key_file = value;
		break;
	case 'W':
		options.new_secret.password_file = value;
		break;
	case 'a':
		options.armor = true;
		break;
	case 'E':
		return parse_engine(value);
	case 'T':
		return parse_count(&options.threads, letter, value,
				   LORENZ_MAX_THREADS);
	case 'R':
		options.raw = true;
		break;
	case 'I':
		return parse_iv(value);
	case 'L':
		return parse_count(&options.key_length, letter, value,
				   LORENZ_MAX_KEY_SIZE);
	case 'f':
		options.force = true;
		break;
	case 'q':
		options.quiet = true;
		break;
	case 'J':
		options.json = true;
		break;
	}
	return STATUS_OK;
}

/* U+2010 to U+2015, or U+2212: what word processors make of hyphens. */
static bool is_typeset_dash(const char *text)
{
	const unsigned char *bytes = (const void *)text;

	return (!strncmp(text, "\xe2\x80", 2) && bytes[2] >= 0x90 &&
		bytes[2] <= 0x95) ||
	       !strncmp(text, "\xe2\x88\x92", 3);
}

static bool is_pasted_option(const char *word)
{
	if (*word != '-')
		return is_typeset_dash(word);
	for (; *word && *word != '='; word++)
		if (is_typeset_dash(word))
			return true;
	return false;
}

/* Anything after '=' is left out: it could be a password. */
static enum status refuse_word(const char *problem, const char *word)
{
	int length = (int)strcspn(word, "=");

	if (is_pasted_option(word))
		return fail(
			STATUS_USAGE,
			"'%.*s' has a typographic dash, as from a word processor; type it again with '-'",
			length, word);
	return fail(STATUS_USAGE, "%s '%.*s'" TRY_HELP, problem, length, word);
}

/* Judges what getopt_long() has just returned. */
static enum status check_option(int letter, bool is_long, char **argv)
{
	const char *word = argv[optind - 1];

	if (letter == ':')
		return fail(STATUS_USAGE, "%s needs a value", word);
	if (letter == '?' && !optopt)
		return refuse_word("unknown option", word);
	if (letter == '?' && !strncmp(word, "--", 2) && is_flag(optopt))
		return refuse_word("unexpected value for", word);
	/* Within a character of several bytes, getopt has not left the word. */
	if (letter == '?' && !isascii(optopt))
		return refuse_word("unknown option",
				   argv[optind] && *argv[optind] == '-' ?
					   argv[optind] :
					   word);
	if (letter == '?')
		return fail(STATUS_USAGE, "unknown option '-%c'" TRY_HELP,
			    optopt);

	/* No abbreviations: --password would take a password for a file name. */
	if (word == optarg)
		word = argv[optind - 2];
	if (is_long &&
	    strcspn(word + 2, "=") != strlen(find_option(letter)->name))
		return refuse_word("unknown option", word);
	return STATUS_OK;
}

/* A file that exists was meant as an input: -o and --force would destroy it. */
static const char *advice_on_extra_file(const char *extra)
{
	if (!strchr(commands[options.command].letters, 'o'))
		return TRY_HELP;
	if (!options.output && options.command != COMMAND_REKEY &&
	    access(extra, F_OK))
		return "; name the output with -o";
	if (options.command == COMMAND_ENCRYPT)
		return "; encrypt takes one input, so pack several with tar";
	return options.command == COMMAND_KEYGEN ? TRY_HELP :
						   "; give one input at a time";
}

static enum status parse_command(const char *seen, int count, char **words)
{
	enum command command = 0;

	/* Else the value after such an option would get the blame. */
	for (int i = 0; i < count; i++)
		if (is_typeset_dash(words[i]) && access(words[i], F_OK))
			return refuse_word("unknown option", words[i]);
	if (!count)
		return fail(
			STATUS_USAGE,
			"name a command: encrypt, decrypt, rekey, keygen, info, status or check" TRY_HELP);
	while (strcmp(commands[command].name, words[0]) != 0)
		if (++command == COMMAND_COUNT)
			return fail(STATUS_USAGE,
				    "unknown command '%s'" TRY_HELP, words[0]);
	options.command = command;

	seen += strspn(seen, commands[command].letters);
	if (*seen)
		return fail(STATUS_USAGE, "%s does not take --%s", words[0],
			    find_option(*seen)->name);
	if (count - 1 > commands[command].max_files) {
		const char *extra = words[commands[command].max_files + 1];

		return fail(STATUS_USAGE, "unexpected argument '%s'%s", extra,
			    advice_on_extra_file(extra));
	}
	options.input = count > 1 ? words[1] : NULL;
	return STATUS_OK;
}

static const char *find_conflict(void)
{
	if (options.command == COMMAND_KEYGEN && !options.output)
		return "keygen needs -o FILE";
	if (options.secret.key_file && options.secret.password_file)
		return "give --key-file or --password-file, not both";
	if (options.command == COMMAND_REKEY && !options.input)
		return "rekey needs a FILE, or - for standard input";
	if (options.new_secret.key_file && options.new_secret.password_file)
		return "give --new-key-file or --new-password-file, not both";
	if (options.raw && options.armor)
		return "--armor is for containers, not for --raw";
	if (options.raw && !options.secret.key_file)
		return "--raw needs --key-file, whose bytes are the key; it takes no password";
	if (options.raw && !options.variant_given)
		return "--raw needs -c NAME, since bare ciphertext does not record its cipher";
	if (!options.raw && options.iv_size)
		return "--iv needs --raw; a container has a random nonce of its own";
	if (!options.raw && options.key_length)
		return "--key-len needs --raw; a container uses the whole key file";
	return NULL;
}

enum status options_parse(int argc, char **argv)
{
	char seen[ARRAY_SIZE(long_options)] = "";
	const char *conflict;
	enum status status;

	options = (struct options){ .engine = "auto" };
	lorenz_variant_parse(&options.variant, DEFAULT_VARIANT);

	for (;;) {
		int index = -1;
		int letter = getopt_long(argc, argv, short_options,
					 long_options, &index);

		if (letter == -1)
			break;
		status = check_option(letter, index >= 0, argv);
		if (status)
			return status;
		if (letter == 'h' || letter == 'V') {
			options.command = letter == 'h' ? COMMAND_HELP :
							  COMMAND_VERSION;
			return STATUS_OK;
		}
		if (!strchr(seen, letter))
			seen[strlen(seen)] = (char)letter;
		else if (find_option(letter)->has_arg)
			return fail(STATUS_USAGE, "--%s is given twice",
				    find_option(letter)->name);
		status = set_option(letter, optarg);
		if (status)
			return status;
	}

	status = parse_command(seen, argc - optind, argv + optind);
	conflict = status ? NULL : find_conflict();
	return conflict ? fail(STATUS_USAGE, "%s", conflict) : status;
}
