/* SPDX-License-Identifier: GPL-2.0-only */
/* Compares two numbers, and says what they were if they are too far apart. */
#ifndef NEAR_H
#define NEAR_H

#include <math.h>

#include "ktap.h"

static inline bool near(double value, double expected, double tolerance)
{
	if (fabs(value - expected) <= tolerance)
		return true;
	ktap_note("got %.10g, expected %.10g within %g", value, expected,
		  tolerance);
	return false;
}

#endif
