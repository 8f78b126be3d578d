// SPDX-License-Identifier: GPL-2.0-only
/* lorenzd runs the batches that the lorenz module offloads. */
#include <errno.h>

#include "daemon.h"

/*
 * After so many failures with no good job between them the daemon exits, since
 * only a new process clears some GPU errors.
 */
#define MAX_ENGINE_FAILURES 3

#define MODULE_POLL_MS 250

/* A step returns this in place of an exit status, if the daemon goes on. */
#define KEEP_GOING (-1)

struct daemon {
	struct options options;
	struct lorenz_engine *engine;
	int signals;
	unsigned int failures;
	bool has_served;
};

static int report(int status)
{
	log_line("%s", lorenz_error());
	return status;
}

static void log_trouble(void *unused, const char *message)
{
	log_line("%s", message);
}

static int open_engine(struct daemon *daemon)
{
	int err = lz_engine_open(&daemon->engine, daemon->options.engine,
				 daemon->options.threads);

	if (!err)
		lorenz_engine_set_log(daemon->engine, log_trouble, NULL);
	return err;
}

/* A GPU that is busy, resetting or just woken may serve the next process. */
static int explain_no_engine(const struct daemon *daemon, int err)
{
	if (err == -EINVAL)
		return report(STATUS_USAGE);
	if (!strncmp(daemon->options.engine, "cpu", strlen("cpu")))
		return report(STATUS_NO_ENGINE);
	log_line("no usable GPU: %s", lorenz_error());
	if (daemon->options.supervised &&
	    (err == -EIO || err == -ENOMEM || err == -ETIMEDOUT))
		return STATUS_FAILURE;
	log_line(
		"the module works without a helper; --engine cpu serves without a GPU");
	return STATUS_NO_ENGINE;
}

/* The unit does not restart a daemon whose engine has given wrong bytes. */
static int report_failure(int err)
{
	return report(err == -EILSEQ ? STATUS_MISMATCH : STATUS_FAILURE);
}

static int replace_engine(struct daemon *daemon)
{
	int err;

	if (lz_gpu_hung()) {
		log_line(
			"the kernel has taken the jobs back; only a new process can start the driver again");
		return STATUS_FAILURE;
	}
	if (++daemon->failures == MAX_ENGINE_FAILURES) {
		log_line("giving up after %u failures in a row",
			 daemon->failures);
		return STATUS_FAILURE;
	}
	log_line("the kernel has taken the jobs back; reopening the engine");
	lorenz_engine_close(daemon->engine);
	err = open_engine(daemon);
	return err ? report_failure(err) : KEEP_GOING;
}

/* This only watches sysfs, since asking for the module would load it again. */
static int await_module(void)
{
	do {
		usleep(MODULE_POLL_MS * 1000);
	} while (!lz_module_loaded(""));
	return KEEP_GOING;
}

static int attach_once(struct daemon *daemon)
{
	bool delivered = false;
	struct lz_netlink nl;
	enum outcome outcome;
	int err = lz_netlink_open(&nl);

	if (err && err != -ECOMM && daemon->has_served)
		return await_module();
	if (!err)
		err = check_engine(daemon->engine);
	if (!err)
		err = crossover_settle(&daemon->options, daemon->engine, &nl);
	if (err) {
		lz_netlink_close(&nl);
		return report_failure(err);
	}

	outcome = serve(&nl, daemon->engine, &daemon->options, daemon->signals,
			&delivered);
	daemon->has_served = true;
	if (delivered)
		daemon->failures = 0;
	switch (outcome) {
	case DRAINED:
		return STATUS_OK;
	case DETACHED:
		return await_module();
	case ENGINE_FAILED:
		return replace_engine(daemon);
	case ENGINE_WRONG:
		log_line(
			"the kernel has taken the jobs back; earlier results may have been wrong too");
		return STATUS_MISMATCH;
	default:
		return report(STATUS_FAILURE);
	}
}

static int run(struct daemon *daemon)
{
	int status, err;

	protect_begin();
	err = open_engine(daemon);
	if (err)
		return explain_no_engine(daemon, err);

	status = protect_finish() ? KEEP_GOING : STATUS_FAILURE;
	while (status == KEEP_GOING)
		status = attach_once(daemon);
	lorenz_engine_close(daemon->engine);
	return status;
}

int main(int argc, char **argv)
{
	struct daemon daemon = { 0 };
	int status;

	options_parse(&daemon.options, argc, argv);
	daemon.signals = catch_signals();
	if (daemon.signals < 0) {
		log_line("cannot catch signals: %s", strerror(errno));
		return STATUS_FAILURE;
	}
	status = run(&daemon);
	if (lz_gpu_hung())
		_exit(status);
	return status;
}
