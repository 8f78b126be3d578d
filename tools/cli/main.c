// SPDX-License-Identifier: GPL-2.0-only
/* lorenz: encrypts and decrypts files and pipes with liblorenz. */
#include <fcntl.h>
#include <locale.h>
#include <signal.h>
#include <sodium.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#include "commands/commands.h"
#include "engine.h"

static const char help[] =
	"Usage: lorenz encrypt|decrypt [OPTION]... [IN]\n"
	"       lorenz encrypt|decrypt --raw -c NAME --key-file FILE [OPTION]... [IN]\n"
	"       lorenz rekey [OPTION]... FILE\n"
	"       lorenz keygen -o FILE\n"
	"       lorenz info FILE\n"
	"       lorenz status\n"
	"       lorenz check [--engine NAME] [--json]\n"
	"\n"
	"Encrypts with the Lorenz-attractor cipher, a research cipher with no security\n"
	"proof. Reads standard input and writes standard output unless told otherwise,\n"
	"and asks for a password unless given a file. rekey changes the password, key or\n"
	"cipher of FILE, and replaces it only when all of it has been verified. check\n"
	"tests the answers of the CPU, the module and every GPU, and times them.\n"
	"\n"
	"Options:\n"
	"  -c, --cipher NAME     plorenz (the default), plorenz16, lorenz, lorenz16, or\n"
	"                        either name with 8 to 1000000 steps\n"
	"  -o, --output FILE     write FILE, which appears only on success\n"
	"  -f, --force           replace FILE if it exists\n"
	"  -a, --armor           write text, for mail and chat; reading recognises it\n"
	"  --key-file FILE       use the bytes of FILE as the key\n"
	"  --password-file FILE  use the line in FILE as the password\n"
	"  --new-key-file FILE, --new-password-file FILE\n"
	"                        with rekey: likewise, for the new key or password\n"
	"  --engine NAME         auto (the default), cpu, cuda, opencl or kernel\n"
	"  --threads N           use N threads, not all cores\n"
	"  -q, --quiet           show no progress, forecast or advice\n"
	"  --raw                 bare ciphertext, as kcapi-enc's: no integrity check\n"
	"  --iv HEX              with --raw: up to 32 bytes, padded with zeros\n"
	"  --key-len N           with --raw: use the first N bytes of the key file\n"
	"  --json                with check: report in JSON\n"
	"  -h, --help            show this help\n"
	"  -V, --version         show the version\n"
	"\n"
	"Examples:\n"
	"  lorenz encrypt -o notes.lrz notes.txt\n"
	"  lorenz decrypt notes.lrz\n"
	"  lorenz encrypt --armor notes.txt >notes.asc\n"
	"  lorenz keygen -o my.key\n"
	"  lorenz rekey --new-key-file my.key notes.lrz\n"
	"  tar c data | lorenz encrypt -c plorenz16 --key-file my.key -o data.tar.lrz\n"
	"  lorenz decrypt --key-file my.key data.tar.lrz | tar t\n"
	"  lorenz encrypt --raw -c lorenz --key-file my.key --iv 0102 -o raw notes.txt\n"
	"\n"
	"Exit status: 0 success, 1 system error, 2 usage, 3 wrong key or password,\n"
	"4 damaged container, 5 unsupported input, 6 engine failure, 7 refused to\n"
	"overwrite, to lose something or to use a terminal. See lorenz(1).\n";

static enum status command_help(void)
{
	fputs(help, stdout);
	return STATUS_OK;
}

static enum status command_version(void)
{
	printf("lorenz %s\n", lorenz_version());
	return STATUS_OK;
}

/*
 * A closed standard stream is reopened, or a file that we open could take its
 * number, and messages would land in that file. It is opened in the wrong
 * direction, so that using it still fails.
 */
static bool reserve_standard_streams(void)
{
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 &&
		    open("/dev/null", fd ? O_RDONLY : O_WRONLY) != fd)
			return false;
	return true;
}

static void show_report(const char *line)
{
	progress_erase();
	fprintf(stderr, "lorenz: %s\n", line);
}

/* Dying of the signal, not exiting, lets a shell's loop stop on Ctrl-C too. */
static void tidy_and_die(int number)
{
	output_remove_temporary();
	terminal_abandon();
	progress_erase();
	signal(number, SIG_DFL);
	raise(number);
}

static void catch_signals(void)
{
	static const int fatal[] = {
		SIGHUP,	 SIGINT,  SIGQUIT, SIGPIPE, SIGALRM,
		SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGABRT,
	};
	struct sigaction tidy = { .sa_handler = tidy_and_die };

	sigfillset(&tidy.sa_mask);
	for (size_t i = 0; i < ARRAY_SIZE(fatal); i++) {
		struct sigaction inherited;

		/* A signal that was ignored, as under nohup, stays ignored. */
		sigaction(fatal[i], NULL, &inherited);
		if (inherited.sa_handler != SIG_IGN)
			sigaction(fatal[i], &tidy, NULL);
	}
	/* With this signal ignored, a file size limit shows as a write error. */
	signal(SIGXFSZ, SIG_IGN);
}

int main(int argc, char **argv)
{
	static enum status (*const run[COMMAND_COUNT])(void) = {
		[COMMAND_ENCRYPT] = command_encrypt,
		[COMMAND_DECRYPT] = command_decrypt,
		[COMMAND_REKEY] = command_rekey,
		[COMMAND_KEYGEN] = command_keygen,
		[COMMAND_INFO] = command_info,
		[COMMAND_STATUS] = command_status,
		[COMMAND_CHECK] = command_check,
		[COMMAND_HELP] = command_help,
		[COMMAND_VERSION] = command_version,
	};
	const struct rlimit no_core = { 0 };
	enum status status;

	report_through(show_report);
	if (!reserve_standard_streams())
		return fail_errno("open", "/dev/null");
	if (sodium_init() < 0)
		return fail(STATUS_SYSTEM, "libsodium failed to start");
	setrlimit(RLIMIT_CORE, &no_core);
	setlocale(LC_CTYPE, "");
	catch_signals();

	status = options_parse(argc, argv);
	if (!status)
		status = run[options.command]();
	if ((fflush(stdout) || ferror(stdout)) && !status)
		status = fail_errno("write", "standard output");
	if (lz_gpu_hung())
		_exit(status);
	return status;
}
