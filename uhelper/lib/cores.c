// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * How many CPUs are worth using. Under a quota, threads on every core look fast
 * for a few milliseconds and are then throttled, which would mislead auto.
 */
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "basics.h"

/* Reads a file's first two numbers. One that is absent, or "max", reads as 0. */
static void read_numbers(long numbers[2], const char *group, const char *name)
{
	char path[PATH_MAX], text[64] = "", *rest;
	FILE *file = NULL;

	if (snprintf(path, sizeof(path), "%s/%s", group, name) < PATH_MAX)
		file = fopen(path, "re");
	if (file) {
		text[fread(text, 1, sizeof(text) - 1, file)] = '\0';
		fclose(file);
	}
	numbers[0] = strtol(text, &rest, 10);
	numbers[1] = strtol(rest, NULL, 10);
}

static unsigned int quota_of(const char *group)
{
	long quota[2], period[2];

	/* Version 2 has the quota and its period in one file, version 1 in two. */
	read_numbers(quota, group, "cpu.max");
	period[0] = quota[1];
	if (!quota[0]) {
		read_numbers(quota, group, "cpu.cfs_quota_us");
		read_numbers(period, group, "cpu.cfs_period_us");
	}
	if (quota[0] <= 0 || period[0] <= 0)
		return UINT_MAX;
	return MIN(howmany(quota[0], period[0]), UINT_MAX);
}

/*
 * The quota of each group above ours holds too. In a container the path may be
 * the host's, and then only the last group tried, the top one, is there.
 */
static unsigned int least_quota(const char *root, const char *mount, char *path)
{
	unsigned int least = UINT_MAX;
	char group[PATH_MAX];

	for (char *end = strchr(path, '\0'); end; end = strrchr(path, '/')) {
		unsigned int quota;

		*end = '\0';
		snprintf(group, sizeof(group), "%s%s%s", root, mount, path);
		quota = quota_of(group);
		least = MIN(least, quota);
	}
	return least;
}

/* Version 1 lists a hierarchy's controllers, and version 2 lists none. */
static const char *mount_of(char *controllers)
{
	if (!*controllers)
		return "/sys/fs/cgroup";
	while (controllers) {
		if (!strcmp(strsep(&controllers, ","), "cpu"))
			return "/sys/fs/cgroup/cpu";
	}
	return NULL;
}

unsigned int lz_cpu_quota(const char *root)
{
	unsigned int least = UINT_MAX;
	char line[PATH_MAX];
	FILE *groups;

	snprintf(line, sizeof(line), "%s/proc/self/cgroup", root);
	groups = fopen(line, "re");
	if (!groups)
		return least;
	/* A line is NUMBER:CONTROLLERS:PATH. */
	while (fgets(line, sizeof(line), groups)) {
		char *path = line, *controllers;
		const char *mount;
		unsigned int quota;

		line[strcspn(line, "\n")] = '\0';
		strsep(&path, ":");
		controllers = strsep(&path, ":");
		mount = path ? mount_of(controllers) : NULL;
		quota = mount ? least_quota(root, mount, path) : UINT_MAX;
		least = MIN(least, quota);
	}
	fclose(groups);
	return least;
}

unsigned int usable_cores(void)
{
	unsigned int cores, quota = lz_cpu_quota("");
	cpu_set_t allowed;

	/* The call fails only where there are more CPUs than the set holds. */
	if (sched_getaffinity(0, sizeof(allowed), &allowed))
		cores = sysconf(_SC_NPROCESSORS_ONLN);
	else
		cores = CPU_COUNT(&allowed);
	return MIN(cores, quota);
}
