/* SPDX-License-Identifier: GPL-2.0-only */
/* What the report's sections work on, and their verdicts on the paper's claims. */
#ifndef LAB_CLAIMS_H
#define LAB_CLAIMS_H

#include "base/memory.h"
#include "ciphers/cipher.h"
#include "image/image.h"
#include "measure/stats.h"
#include "page/table.h"

struct report {
	struct cipher cipher;
	struct bytes text;
	struct image image;
	struct table *claims;
};

/* Adds a line to the summary. @format says what was measured. */
void report_claim(struct report *report, const char *claim, const char *paper,
		  const char *verdict, const char *format, ...) PRINTF_LIKE(5);

const char *verdict_if(bool holds);

/* For a claim that the tests in @family would refute. */
const char *verdict_of(const struct family *family);

#endif
