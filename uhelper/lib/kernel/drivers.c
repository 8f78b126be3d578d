// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "afalg.h"
#include "drivers.h"

static int by_falling_priority(const void *a, const void *b)
{
	const struct lz_driver *first = a, *second = b;

	if (first->priority != second->priority)
		return first->priority < second->priority ? 1 : -1;
	return strcmp(first->name, second->name);
}

size_t lz_kernel_drivers(struct lz_driver drivers[LZ_MAX_DRIVERS])
{
	FILE *file = fopen("/proc/crypto", "re");
	char line[256], field[16], value[48];
	struct lz_driver driver = { 0 };
	bool ours = false;
	size_t count = 0;

	if (!file)
		return 0;
	while (count < LZ_MAX_DRIVERS && fgets(line, sizeof(line), file)) {
		/* An empty line ends each algorithm's fields. */
		if (line[0] == '\n' && ours) {
			driver.pooled = driver.async ||
					strstr(driver.name, "-wait");
			drivers[count++] = driver;
		}
		if (sscanf(line, "%15s : %47s", field, value) != 2)
			continue;
		if (!strcmp(field, "name"))
			snprintf(driver.variant, sizeof(driver.variant),
				 "%.15s", value);
		else if (!strcmp(field, "driver"))
			snprintf(driver.name, sizeof(driver.name), "%s", value);
		else if (!strcmp(field, "module"))
			ours = !strcmp(value, "lorenz");
		else if (!strcmp(field, "priority"))
			driver.priority = (int)strtol(value, NULL, 10);
		else if (!strcmp(field, "async"))
			driver.async = !strcmp(value, "yes");
	}
	fclose(file);
	qsort(drivers, count, sizeof(*drivers), by_falling_priority);
	return count;
}

int lz_best_driver(struct lz_driver *best, const char *variant,
		   bool allow_pooled)
{
	struct lz_driver drivers[LZ_MAX_DRIVERS];
	int err = lz_afalg_probe(variant);
	size_t count;

	if (err)
		return err;
	count = lz_kernel_drivers(drivers);
	for (size_t i = 0; i < count; i++) {
		/* Newer kernels keep asynchronous drivers from AF_ALG. */
		if (!strcmp(drivers[i].variant, variant) &&
		    (allow_pooled || !drivers[i].pooled) &&
		    !lz_afalg_probe(drivers[i].name)) {
			*best = drivers[i];
			return 0;
		}
	}
	return lz_fail(-ENOENT, "/proc/crypto lists no usable driver for %s",
		       variant);
}
