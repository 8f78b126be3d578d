// SPDX-License-Identifier: GPL-2.0-only
/* Leaving no temporary file and no silent terminal behind. */
#include <signal.h>
#include <stddef.h>

#include "output.h"
#include "report.h"
#include "signals.h"
#include "terminal.h"

/* Dying of the signal, not exiting, lets a shell's loop stop on Ctrl-C too. */
static void tidy_and_die(int number)
{
	output_remove_temporary();
	terminal_abandon();
	transient_erase();
	signal(number, SIG_DFL);
	raise(number);
}

void signals_init(void)
{
	static const int fatal[] = {
		SIGHUP,	 SIGINT,  SIGQUIT, SIGPIPE, SIGALRM,
		SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGABRT,
	};
	struct sigaction tidy = { .sa_handler = tidy_and_die };

	sigfillset(&tidy.sa_mask);
	for (size_t i = 0; i < ARRAY_SIZE(fatal); i++) {
		struct sigaction inherited;

		/* What nohup ignores stays ignored. */
		sigaction(fatal[i], NULL, &inherited);
		if (inherited.sa_handler != SIG_IGN)
			sigaction(fatal[i], &tidy, NULL);
	}
	/* A file size limit then shows as EFBIG, with a message. */
	signal(SIGXFSZ, SIG_IGN);
}
