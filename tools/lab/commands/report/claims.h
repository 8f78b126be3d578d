/* SPDX-License-Identifier: GPL-2.0-only */
/* What the report's sections work on, and their verdicts on the paper's claims. */
#ifndef LAB_CLAIMS_H
#define LAB_CLAIMS_H

#include "base/memory.h"
#include "commands/options.h"
#include "image/image.h"
#include "measure/stats.h"
#include "page/table.h"

struct report {
	const struct options *options;
	struct cipher cipher;
	struct keying keying;
	struct bytes text;
	struct image image;
	struct table *claims;
};

struct verdict {
	const char *words;
	enum tone tone;
};

/* Adds a line to the summary. @format says what was measured. */
void report_claim(struct report *report, const char *claim, const char *paper,
		  struct verdict verdict, const char *format, ...)
	PRINTF_LIKE(5);

struct verdict verdict_if(bool holds);

/* For a claim that the tests in @family would refute. */
struct verdict verdict_of(const struct report *report,
			  const struct family *family);

#endif
