/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LORENZD_OPTIONS_H
#define LORENZD_OPTIONS_H

#include "cipher/cipher.h"

enum exit_status {
	STATUS_OK,
	STATUS_FAILURE,
	STATUS_USAGE,
	STATUS_NO_ENGINE,
	STATUS_MISMATCH,
};

struct options {
	const char *engine;
	u32 threads; /* 0: one for each core */
	u32 threshold, threshold16; /* 0: not measured yet */
	u32 timeout_ms; /* 0: as the module has it */
	u32 jobs;
	u32 job_bytes; /* 0: not measured yet */
	bool supervised;
};

static inline u32 options_job_lanes(const struct options *options)
{
	return options->job_bytes / LZ_SEGMENT_SIZE;
}

/* Exits after --help, --version or a mistake. */
void options_parse(struct options *options, int argc, char **argv);

#endif
