// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>

#include "commands/report/claims.h"
#include "measure/stats.h"

void report_claim(struct report *report, const char *claim, const char *paper,
		  struct verdict verdict, const char *format, ...)
{
	char *measured;
	va_list args;

	va_start(args, format);
	measured = table_sentence(format, args);
	va_end(args);
	table_row(report->claims, "%s\t%s\t%s\t%s", claim, paper, measured,
		  verdict.words);
	table_judge(report->claims, verdict.tone);
	free(measured);
}

struct verdict verdict_if(bool holds)
{
	if (holds)
		return (struct verdict){ "holds", TONE_GOOD };
	return (struct verdict){ "does not hold", TONE_BAD };
}

struct verdict verdict_of(const struct report *report,
			  const struct family *family)
{
	if (!family->tests)
		return (struct verdict){ "too little data", TONE_UNDECIDED };
	return verdict_if(family_p(family) >= report->options->alpha);
}
