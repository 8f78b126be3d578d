/* SPDX-License-Identifier: GPL-2.0-only */
/* One recovery, as sections of the page. */
#ifndef LAB_RECOVER_FIGURES_H
#define LAB_RECOVER_FIGURES_H

#include "recover/attack.h"

/* As far as it got. The page does not hold the key. */
void put_recovery(const struct recovery *recovery);

#endif
