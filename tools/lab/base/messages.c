// SPDX-License-Identifier: GPL-2.0-only
/* Writes errors, notices and progress to standard error. */
#include <locale.h>
#include <unistd.h>
#include <wchar.h>
#include <wctype.h>

#include "base/base.h"

char *printable(const char *text)
{
	/* Without this locale, everything outside ASCII is escaped. */
	locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
	locale_t previous = uselocale(utf8);
	const char *end = text + strlen(text);
	char *copy = allocate(4 * (end - text) + 1, 1), *out = copy;

	while (text < end) {
		mbstate_t state = { 0 };
		wchar_t wide;
		ssize_t size = mbrtowc(&wide, text, end - text, &state);

		if (size > 0 && iswprint(wide)) {
			out = mempcpy(out, text, size);
			text += size;
		} else {
			out += sprintf(out, "\\x%02x", (uint8_t)*text++);
		}
	}
	uselocale(previous);
	if (utf8)
		freelocale(utf8);
	return copy;
}

/* Progress is shown once in this many seconds. */
#define TERMINAL_PERIOD 0.25
#define LOG_PERIOD 5

static struct {
	bool enabled, terminal, unfinished_line;
	uint64_t done, total;
	double began, shown;
} progress;

void progress_enable(void)
{
	progress.enabled = true;
	progress.terminal = isatty(STDERR_FILENO);
}

void progress_clear(void)
{
	if (progress.unfinished_line)
		fputs("\r\033[K", stderr);
	progress.unfinished_line = false;
}

void progress_stage(const char *name, uint64_t total)
{
	if (!progress.enabled)
		return;
	progress_clear();
	fprintf(stderr, "%s...\n", name);
	progress.done = 0;
	progress.total = total;
	progress.began = seconds_now();
	progress.shown = progress.began;
}

void progress_add(uint64_t units)
{
	double now = seconds_now(), share;

	progress.done += units;
	if (!progress.done || progress.done >= progress.total ||
	    now - progress.shown <
		    (progress.terminal ? TERMINAL_PERIOD : LOG_PERIOD))
		return;

	share = (double)progress.done / progress.total;
	progress_clear();
	fprintf(stderr, "  %2.0f%%, %.0f s left%s", floor(100 * share),
		ceil((now - progress.began) * (1 / share - 1)),
		progress.terminal ? "" : "\n");
	progress.unfinished_line = progress.terminal;
	progress.shown = now;
}

static __attribute__((__format__(printf, 1, 0))) void say(const char *format,
							  va_list args)
{
	char *message = new_string_va(format, args);
	char *shown = printable(message);

	progress_clear();
	fflush(stdout);
	fprintf(stderr, "lorenz-lab: %s\n", shown);
	free(shown);
	free(message);
}

void notice(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args);
	va_end(args);
}

void quit(int status, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args);
	va_end(args);
	if (status == EXIT_USAGE)
		fputs("Try 'lorenz-lab --help'.\n", stderr);
	_Exit(status);
}
