/* SPDX-License-Identifier: GPL-2.0-only */
/* What the findings' sections work on, and the summary that they fill. */
#ifndef LAB_EVIDENCE_H
#define LAB_EVIDENCE_H

#include "ciphers/cipher.h"
#include "image/image.h"
#include "page/table.h"

struct findings {
	struct lorenz_engine *engine;
	struct image image;
	struct table *evidence;
};

/*
 * Adds a line to the summary: what was @expected, what @format says was
 * measured, and whether the two agree.
 */
void add_evidence(struct findings *findings, const char *topic,
		  const char *expected, bool agrees, const char *format, ...)
	PRINTF_LIKE(5);

#endif
