/* SPDX-License-Identifier: GPL-2.0-only */
/* What the report's sections work on, and their verdicts on the paper's claims. */
#ifndef LAB_REPORT_H
#define LAB_REPORT_H

#include "commands/commands.h"

struct report {
	const struct options *options;
	struct cipher cipher;
	struct keying keying;
	struct bytes text;
	struct image image;
	struct table *claims;
};

static inline struct verdict verdict_if(bool holds)
{
	if (holds)
		return (struct verdict){ "holds", TONE_GOOD };
	return (struct verdict){ "does not hold", TONE_BAD };
}

/* Judges a claim that the tests in @family would refute. */
static inline struct verdict verdict_of(const struct report *report,
					const struct family *family)
{
	if (!family->tests)
		return (struct verdict){ "too little data", TONE_UNDECIDED };
	return verdict_if(family_p(family) >= report->options->alpha);
}

/* Each of these adds sections to the page, and rows to the claims. */

void report_attractor(struct report *report);
void report_text(struct report *report);
void report_image(struct report *report);
void report_avalanche(struct report *report);
void report_speed(struct report *report);

#endif
