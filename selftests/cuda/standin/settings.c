// SPDX-License-Identifier: GPL-2.0-only
/* The LORENZ_STANDIN_* variables: the errors to inject, and the counters. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "driver.h"

struct settings settings;
struct standin_counters counters;

/* This is LORENZ_STANDIN_FAIL, which has the form "WHAT[:N[+|%][=CODE]]". */
static struct {
	char what[32];
	unsigned long nth, seen;
	char repeat;
	CUresult result;
} fault;

static unsigned long number_from(const char *variable, unsigned long usual)
{
	const char *text = getenv(variable);

	return text && *text ? strtoul(text, NULL, 10) : usual;
}

static void read_fault(const char *text)
{
	size_t length = strcspn(text, ":");
	char *rest = (char *)text + length;

	memset(&fault, 0, sizeof(fault));
	snprintf(fault.what, sizeof(fault.what), "%.*s", (int)length, text);
	fault.nth = 1;
	fault.result = strcmp(fault.what, "kernel") ? CUDA_ERROR_UNKNOWN :
						      CUDA_ERROR_LAUNCH_FAILED;
	if (*rest == ':')
		fault.nth = strtoul(rest + 1, &rest, 10);
	else
		fault.repeat = '+';
	if (*rest == '+' || *rest == '%')
		fault.repeat = *rest++;
	if (*rest == '=')
		fault.result = strtoul(rest + 1, &rest, 10);
	if (*rest || !fault.nth || !fault.result) {
		fprintf(stderr, "stand-in: bad LORENZ_STANDIN_FAIL: %s\n",
			text);
		abort();
	}
}

void read_settings(void)
{
	settings.devices = number_from("LORENZ_STANDIN_DEVICES", 1);
	settings.multiprocessors = number_from("LORENZ_STANDIN_SMS", 1);
	settings.watchdog_cycles = STANDIN_CYCLES_PER_MS *
				   number_from("LORENZ_STANDIN_WATCHDOG", 2000);
	settings.quiet = number_from("LORENZ_STANDIN_QUIET", 0);
	settings.flips = number_from("LORENZ_STANDIN_FLIP", 0);
	read_fault(getenv("LORENZ_STANDIN_FAIL") ?: "");
}

/* @function may carry a version, as in cuMemAlloc_v2. */
static bool is_chosen(const char *function)
{
	const char *gate = getenv("LORENZ_STANDIN_FAIL_WHILE");
	size_t length = strcspn(function, "_");
	bool any = !strcmp(fault.what, "any") && !strncmp(function, "cu", 2);

	if (!any &&
	    (strncmp(fault.what, function, length) != 0 || fault.what[length]))
		return false;
	return !gate || !access(gate, F_OK);
}

static bool is_due(void)
{
	fault.seen++;
	if (fault.repeat == '+')
		return fault.seen >= fault.nth;
	if (fault.repeat == '%')
		return fault.seen % fault.nth == 0;
	return fault.seen == fault.nth;
}

CUresult injected_error(const char *function)
{
	if (!is_chosen(function) || !is_due())
		return CUDA_SUCCESS;
	counters.injected++;
	snprintf(counters.last_injected, sizeof(counters.last_injected), "%.*s",
		 (int)strcspn(function, "_"), function);
	return fault.result;
}

CUresult violation(CUresult result, const char *rule)
{
	counters.violations++;
	if (!settings.quiet)
		fprintf(stderr, "stand-in: %s: %s\n", __func__, rule);
	return result;
}
