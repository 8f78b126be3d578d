// SPDX-License-Identifier: GPL-2.0-only
/* Starts and stops a daemon under test, and reads its log. */
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "process.h"
#include "watch.h"

#define MAX_WORDS 32

static char *path_variable(void)
{
	char **variable = environ;

	while (*variable && strncmp(*variable, "PATH=", strlen("PATH=")) != 0)
		variable++;
	return *variable;
}

void process_start(struct process *process, const char *command)
{
	char *argv[MAX_WORDS] = { 0 }, *envp[MAX_WORDS] = { 0 };
	char *copy = strdup(command), *rest = copy, *word;
	posix_spawn_file_actions_t actions;
	size_t argc = 0, envc = 0;
	int log[2];

	if (!copy || pipe2(log, O_CLOEXEC))
		abort();
	while ((word = strsep(&rest, " ")) && argc + envc < MAX_WORDS - 2) {
		if (!argc && strchr(word, '='))
			envp[envc++] = word;
		else
			argv[argc++] = word;
	}
	envp[envc] = path_variable();
	*process = (struct process){ .log_fd = log[0] };
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, log[1], STDERR_FILENO);
	if (!argc ||
	    posix_spawnp(&process->pid, argv[0], &actions, NULL, argv, envp)) {
		ktap_note("cannot run %s", command);
		abort();
	}
	posix_spawn_file_actions_destroy(&actions);
	close(log[1]);
	free(copy);
}

static bool read_log(struct process *process, int wait_ms)
{
	struct pollfd event = { .fd = process->log_fd, .events = POLLIN };
	ssize_t size;

	if (poll(&event, 1, wait_ms) <= 0)
		return false;
	size = read(process->log_fd, process->log + process->size,
		    sizeof(process->log) - 1 - process->size);
	if (size > 0)
		process->size += size;
	return size > 0;
}

bool process_says(struct process *process, const char *text)
{
	do {
		const char *found = strstr(process->log + process->seen, text);

		if (found) {
			process->seen = found - process->log + strlen(text);
			return true;
		}
	} while (read_log(process, patience() * 1000));
	return false;
}

bool process_freeze(struct process *process)
{
	siginfo_t info;

	return !kill(process->pid, SIGSTOP) &&
	       !waitid(P_PID, process->pid, &info,
		       WSTOPPED | WEXITED | WNOWAIT) &&
	       info.si_code == CLD_STOPPED;
}

int process_end(struct process *process, int signal)
{
	int status = -1;

	if (!process->pid)
		return -1;
	kill(process->pid, signal);
	if (!eventually(waitpid(process->pid, &status, WNOHANG) > 0))
		return -1;
	while (read_log(process, 0))
		continue;
	close(process->log_fd);
	process->pid = 0;
	return status;
}

bool process_exits(struct process *process, int signal, int exit_status)
{
	return process_end(process, signal) == W_EXITCODE(exit_status, 0);
}

void process_report(struct process *process, bool passed, const char *name)
{
	char *rest = process->log, *line;

	process_end(process, SIGKILL);
	while (!passed && (line = strsep(&rest, "\n")))
		ktap_note("%s", line);
	ktap_test(passed, "%s", name);
}
