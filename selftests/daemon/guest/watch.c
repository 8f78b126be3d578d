// SPDX-License-Identifier: GPL-2.0-only
/* Reads the module's status and counters for a test, and waits for changes. */
#include <stdlib.h>
#include <unistd.h>

#include "lorenz.h"
#include "watch.h"

static struct lz_status marked;

int patience(void)
{
	const char *text = getenv("VM_SLOWDOWN");
	int slowdown = text ? (int)strtol(text, NULL, 10) : 1;

	return 120 * (slowdown > 1 ? slowdown : 1);
}

bool testing_all(void)
{
	const char *all = getenv("ALL");

	return all && *all;
}

bool pause_before(time_t deadline)
{
	usleep(5000);
	return time(NULL) < deadline;
}

void must(int err)
{
	if (!err)
		return;
	ktap_test(false, "%s", lorenz_error());
	_exit(ktap_finish());
}

struct lz_status module_status(void)
{
	static struct lz_netlink nl;
	struct lz_status status;

	/* The socket is kept for speed; a reloaded module needs a new one. */
	if (nl.socket && !lz_netlink_status(&nl, &status))
		return status;
	lz_netlink_close(&nl);
	must(lz_netlink_open(&nl));
	must(lz_netlink_status(&nl, &status));
	return status;
}

void set_timeout(u32 milliseconds)
{
	struct lz_netlink nl;

	must(lz_netlink_open(&nl));
	mnl_attr_put_u32(lz_netlink_begin(&nl, LORENZ_CMD_SET),
			 LORENZ_A_TIMEOUT_MS, milliseconds);
	must(lz_netlink_call(&nl, NULL));
	lz_netlink_close(&nl);
}

void mark_counters(void)
{
	marked = module_status();
}

u64 counted(enum lorenz_nl_counter counter)
{
	return module_status().counters[counter] - marked.counters[counter];
}
