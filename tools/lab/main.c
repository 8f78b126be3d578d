// SPDX-License-Identifier: GPL-2.0-only
/*
 * lorenz-lab: the paper's experiments, and tests of its claims.
 *
 * Each folder calls only those below it, as selftests/lab/layers.sh checks:
 *
 *	recover		the key, from chosen messages
 *	commands	the command line, and what each command reports
 *	page		tables and figures, as text, HTML, JSON, CSV and LaTeX
 *	measure		statistics and experiments, which print nothing
 *	image		pictures and their files
 *	ciphers		the ciphers under test, and the Lorenz system
 *	base		memory, errors, files, randomness and progress
 */
#include <sodium.h>

#include "commands/commands.h"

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

static const struct command commands[] = {
	{ "report", "cofTIKNLRJq", report_command },
	{ "findings", "ofIRJq", findings_command },
	{ "bias", "cofBSRJq", bias_command },
	{ "compare", "cofKNLRJq", compare_command, 3 },
	{ "image", "cofKNDJq", image_command, 2 },
	{ "stream", "cBKNJq", stream_command },
	{ "recover", "cofAWMNYZHRJq", recover_command },
	{},
};

int main(int argc, char **argv)
{
	struct options options = { .alpha = SIGNIFICANCE };
	const struct command *command = options_parse(&options, argc, argv,
						      commands, help);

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
