/* SPDX-License-Identifier: GPL-2.0-only */
/* Running a job from its input to its output, on several threads. */
#ifndef CLI_PIPELINE_H
#define CLI_PIPELINE_H

#include "engines.h"
#include "job.h"

/* What is written, and which fault is reported, is the same on any number. */
enum status pipeline_run(const struct job *job, const struct engines *engines);

#endif
