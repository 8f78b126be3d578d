// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>

#include "base/memory.h"
#include "commands/report/claims.h"
#include "measure/stats.h"

void report_claim(struct report *report, const char *claim, const char *paper,
		  const char *verdict, const char *format, ...)
{
	char *measured;
	va_list args;

	va_start(args, format);
	measured = new_string_va(format, args);
	va_end(args);
	table_row(report->claims, "%s\t%s\t%s\t%s", claim, paper, measured,
		  verdict);
	free(measured);
}

const char *verdict_if(bool holds)
{
	return holds ? "holds" : "does not hold";
}

const char *verdict_of(const struct family *family)
{
	if (!family->tests)
		return "too little data";
	return verdict_if(family_p(family) >= SIGNIFICANCE);
}
