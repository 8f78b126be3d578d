/* SPDX-License-Identifier: GPL-2.0-only */
/* The sections of the report. Each adds to the page and to the claims. */
#ifndef LAB_REPORT_SECTIONS_H
#define LAB_REPORT_SECTIONS_H

#include "commands/report/claims.h"

void report_attractor(struct report *report);
void report_text(struct report *report);
void report_image(struct report *report);
void report_avalanche(struct report *report);
void report_speed(struct report *report);

#endif
