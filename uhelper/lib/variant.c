// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Names of the cipher's variants. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "basics.h"
#include "cipher/cipher.h"
#include "lorenz.h"

#define FAMILY "lorenz"

static int unknown_name(const char *name)
{
	return lz_fail(
		-EINVAL,
		"unknown cipher '%.40s': use lorenz, plorenz, lorenz16, plorenz16, or either with another step count",
		name);
}

int lorenz_variant_parse(struct lorenz_variant *variant, const char *name)
{
	unsigned long steps = LZ_FULL_STEPS;
	const char *digits;
	bool segmented;

	if (!variant || !name)
		return lz_fail(-EINVAL, "the variant or its name is NULL");
	segmented = name[0] == 'p';
	if (strncmp(name + segmented, FAMILY, strlen(FAMILY)) != 0)
		return unknown_name(name);

	digits = name + segmented + strlen(FAMILY);
	if (digits[strspn(digits, "0123456789")] ||
	    (digits[0] == '0' && digits[1]))
		return unknown_name(name);
	if (*digits)
		steps = strtoul(digits, NULL, 10);
	if (steps < LORENZ_MIN_STEPS || steps > LORENZ_MAX_STEPS)
		return lz_fail(
			-EINVAL,
			"cipher '%.40s': the step count must be %d to %d", name,
			LORENZ_MIN_STEPS, LORENZ_MAX_STEPS);

	variant->steps = steps;
	variant->segmented = segmented;
	return 0;
}

void lorenz_variant_name(const struct lorenz_variant *variant,
			 char name[LORENZ_NAME_SIZE])
{
	const char *family = variant->segmented ? "p" FAMILY : FAMILY;

	if (variant->steps == LZ_FULL_STEPS)
		snprintf(name, LORENZ_NAME_SIZE, "%s", family);
	else
		snprintf(name, LORENZ_NAME_SIZE, "%s%u", family,
			 variant->steps);
}
