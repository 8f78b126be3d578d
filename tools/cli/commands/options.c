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

/* These are sets of commands. */
#define FOR(command) (1U << (command))
#define FOR_CRYPT (FOR(COMMAND_ENCRYPT) | FOR(COMMAND_DECRYPT))
#define FOR_REKEY FOR(COMMAND_REKEY)
#define FOR_CIPHER (FOR_CRYPT | FOR_REKEY)
#define FOR_OUTPUT (FOR_CIPHER | FOR(COMMAND_KEYGEN))
#define FOR_FILE (FOR_CIPHER | FOR(COMMAND_INFO) | FOR(COMMAND_HELP))

/* getopt_long() returns a long option's index plus this, which is no letter. */
#define FIRST_LONG 256

struct options options = { .engine = "auto" };

static const char *const command_names[COMMAND_COUNT] = {
	[COMMAND_ENCRYPT] = "encrypt", [COMMAND_DECRYPT] = "decrypt",
	[COMMAND_REKEY] = "rekey",     [COMMAND_KEYGEN] = "keygen",
	[COMMAND_INFO] = "info",       [COMMAND_STATUS] = "status",
	[COMMAND_CHECK] = "check",     [COMMAND_HELP] = "help",
	[COMMAND_VERSION] = "version",
};

static enum status parse_cipher(const char *name)
{
	options.variant_given = true;
	if (lorenz_variant_parse(&options.variant, name))
		return fail(STATUS_USAGE, "%s", lorenz_error());
	return STATUS_OK;
}

static enum status parse_count(unsigned int *count, const char *option,
			       const char *text, unsigned long most)
{
	char *end;
	unsigned long value = strtoul(text, &end, 10);

	if (!isdigit((unsigned char)*text) || *end || !value || value > most)
		return fail(STATUS_USAGE,
			    "--%s takes a number from 1 to %lu, not '%s'",
			    option, most, text);
	*count = value;
	return STATUS_OK;
}

static enum status parse_threads(const char *text)
{
	return parse_count(&options.threads, "threads", text,
			   LORENZ_MAX_THREADS);
}

static enum status parse_key_length(const char *text)
{
	return parse_count(&options.key_length, "key-len", text,
			   LORENZ_MAX_KEY_SIZE);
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

/* The name is checked here, so that a misspelling is a usage error. */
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

/* An option sets a flag, or has a value that is kept as text or is parsed. */
static const struct rule {
	const char *name;
	char letter;
	unsigned int commands;
	bool *flag;
	const char **text;
	enum status (*parse)(const char *value);
} rules[] = {
	{ "cipher", 'c', FOR_CIPHER, .parse = parse_cipher },
	{ "output", 'o', FOR_OUTPUT, .text = &options.output },
	{ "key-file", 0, FOR_CIPHER, .text = &options.secret.key_file },
	{ "password-file", 0, FOR_CIPHER,
	  .text = &options.secret.password_file },
	{ "new-key-file", 0, FOR_REKEY, .text = &options.new_secret.key_file },
	{ "new-password-file", 0, FOR_REKEY,
	  .text = &options.new_secret.password_file },
	{ "armor", 'a', FOR_CIPHER, .flag = &options.armor },
	{ "engine", 0, FOR_CIPHER | FOR(COMMAND_CHECK), .parse = parse_engine },
	{ "threads", 0, FOR_CIPHER, .parse = parse_threads },
	{ "raw", 0, FOR_CRYPT, .flag = &options.raw },
	{ "iv", 0, FOR_CRYPT, .parse = parse_iv },
	{ "key-len", 0, FOR_CRYPT, .parse = parse_key_length },
	{ "force", 'f', FOR_OUTPUT, .flag = &options.force },
	{ "quiet", 'q', FOR_OUTPUT, .flag = &options.quiet },
	{ "json", 0, FOR(COMMAND_CHECK), .flag = &options.json },
	{ "help", 'h' },
	{ "version", 'V' },
};

static bool takes_value(const struct rule *rule)
{
	return rule->text || rule->parse;
}

static int next_option(int argc, char **argv)
{
	struct option longs[ARRAY_SIZE(rules) + 1] = { 0 };
	char letters[2 * ARRAY_SIZE(rules) + 2] = ":", *end = letters + 1;

	for (size_t i = 0; i < ARRAY_SIZE(rules); i++) {
		longs[i].name = rules[i].name;
		longs[i].has_arg = takes_value(&rules[i]);
		longs[i].val = FIRST_LONG + (int)i;
		if (rules[i].letter)
			*end++ = rules[i].letter;
		if (rules[i].letter && takes_value(&rules[i]))
			*end++ = ':';
	}
	return getopt_long(argc, argv, letters, longs, NULL);
}

static const struct rule *find_rule(int code)
{
	const struct rule *rule = rules;

	if (code >= FIRST_LONG)
		return &rules[code - FIRST_LONG];
	while (rule->letter != code)
		rule++;
	return rule;
}

/* Word processors turn hyphens into U+2010 to U+2015, or into U+2212. */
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

/* The message leaves out anything after '=', which could be a password. */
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
static enum status check_option(int code, char **argv)
{
	const char *word = argv[optind - 1];

	if (code == ':')
		return fail(STATUS_USAGE, "%s needs a value", word);
	if (code == '?' && !optopt)
		return refuse_word("unknown option", word);
	if (code == '?' && optopt >= FIRST_LONG)
		return refuse_word("unexpected value for", word);
	/* Within a character of several bytes, getopt has not left the word. */
	if (code == '?' && !isascii(optopt))
		return refuse_word("unknown option",
				   argv[optind] && *argv[optind] == '-' ?
					   argv[optind] :
					   word);
	if (code == '?')
		return fail(STATUS_USAGE, "unknown option '-%c'" TRY_HELP,
			    optopt);

	/*
	 * Abbreviations are refused, or --password would be taken for
	 * --password-file and show the password as a file's name.
	 */
	if (word == optarg)
		word = argv[optind - 2];
	if (code >= FIRST_LONG &&
	    strcspn(word + 2, "=") != strlen(find_rule(code)->name))
		return refuse_word("unknown option", word);
	return STATUS_OK;
}

/*
 * An extra file that exists was meant as an input. The advice must not name -o
 * for it, since -o and --force would destroy it.
 */
static const char *advice_on_extra_file(const char *extra)
{
	if (!(FOR(options.command) & FOR_OUTPUT))
		return TRY_HELP;
	if (!options.output && options.command != COMMAND_REKEY &&
	    access(extra, F_OK))
		return "; name the output with -o";
	if (options.command == COMMAND_ENCRYPT)
		return "; encrypt takes one input, so pack several with tar";
	return options.command == COMMAND_KEYGEN ? TRY_HELP :
						   "; give one input at a time";
}

static enum status parse_command(const struct rule **seen, int count,
				 char **words)
{
	enum command command = 0;
	int max_words;

	/* Pasted dashes come first, or such an option's value would be blamed. */
	for (int i = 0; i < count; i++)
		if (is_typeset_dash(words[i]) && access(words[i], F_OK))
			return refuse_word("unknown option", words[i]);
	if (!count)
		return fail(
			STATUS_USAGE,
			"name a command: encrypt, decrypt, rekey, keygen, info, status or check" TRY_HELP);
	while (strcmp(command_names[command], words[0]) != 0)
		if (++command == COMMAND_COUNT)
			return fail(STATUS_USAGE,
				    "unknown command '%s'" TRY_HELP, words[0]);
	options.command = command;

	for (; *seen; seen++)
		if (!((*seen)->commands & FOR(command)))
			return fail(STATUS_USAGE, "%s does not take --%s",
				    words[0], (*seen)->name);
	max_words = FOR(command) & FOR_FILE ? 2 : 1;
	if (count > max_words)
		return fail(STATUS_USAGE, "unexpected argument '%s'%s",
			    words[max_words],
			    advice_on_extra_file(words[max_words]));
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

/* @seen lists the options so far, each once, and ends with NULL. */
static enum status take_option(const struct rule *rule,
			       const struct rule **seen)
{
	while (*seen && *seen != rule)
		seen++;
	if (*seen && takes_value(rule))
		return fail(STATUS_USAGE, "--%s is given twice", rule->name);
	*seen = rule;
	if (rule->flag)
		*rule->flag = true;
	if (rule->text)
		*rule->text = optarg;
	return rule->parse ? rule->parse(optarg) : STATUS_OK;
}

enum status options_parse(int argc, char **argv)
{
	const struct rule *seen[ARRAY_SIZE(rules) + 1] = { NULL };
	const char *conflict;
	enum status status;
	int code;

	lorenz_variant_parse(&options.variant, DEFAULT_VARIANT);
	while ((code = next_option(argc, argv)) != -1) {
		const struct rule *rule;

		status = check_option(code, argv);
		if (status)
			return status;
		rule = find_rule(code);
		if (rule->letter == 'h' || rule->letter == 'V') {
			options.command = rule->letter == 'h' ? COMMAND_HELP :
								COMMAND_VERSION;
			return STATUS_OK;
		}
		status = take_option(rule, seen);
		if (status)
			return status;
	}

	status = parse_command(seen, argc - optind, argv + optind);
	conflict = status ? NULL : find_conflict();
	return conflict ? fail(STATUS_USAGE, "%s", conflict) : status;
}
