// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>

#include "commands/findings/evidence.h"

void add_evidence(struct findings *findings, const char *topic,
		  const char *expected, bool agrees, const char *format, ...)
{
	char *measured;
	va_list args;

	va_start(args, format);
	measured = table_sentence(format, args);
	va_end(args);
	table_row(findings->evidence, "%s\t%s\t%s\t%s", topic, expected,
		  measured, agrees ? "yes" : "NO");
	table_judge(findings->evidence, agrees ? TONE_GOOD : TONE_BAD);
	free(measured);
}
