/* SPDX-License-Identifier: GPL-2.0-only */
/* How the engine that the user named is spread over threads. */
#ifndef CLI_ENGINES_H
#define CLI_ENGINES_H

#include <stdint.h>

#include "lorenz.h"
#include "report.h"

struct engines {
	struct lorenz_engine *first;
	const char *name; /* by which each further worker opens its own... */
	bool shared; /* ...unless all take turns on the first */
	unsigned int workers;
};

/* With @threads 0, all cores. @size is the message's, or SIZE_UNKNOWN. */
enum status engines_open(struct engines *engines, const char *name,
			 unsigned int threads,
			 const struct lorenz_variant *variant, uint64_t size);
void engines_close(struct engines *engines);

/* Fails if the open engines lack @variant. Opening tries only its own. */
enum status engines_try_variant(const struct engines *engines,
				const struct lorenz_variant *variant);

/* Whether a GPU has been caught giving wrong bytes. */
bool engines_caught(const struct engines *engines);

#endif
