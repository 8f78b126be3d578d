// SPDX-License-Identifier: GPL-2.0-only
/* Module parameters. */
#include <linux/limits.h>
#include <linux/moduleparam.h>

#include "cipher/cipher.h"
#include "params.h"
#include "uapi/lorenz_netlink.h"

struct lorenz_params lorenz_params = {
	.threshold = 1024,
	.threshold16 = 8192,
	.timeout_ms = 10000,
	.queue_depth = 2 * LORENZ_NL_MAX_JOB_LANES,
};

unsigned int lorenz_threshold(u32 steps)
{
	if (steps == LZ_FULL_STEPS)
		return READ_ONCE(lorenz_params.threshold);
	return READ_ONCE(lorenz_params.threshold16);
}

static int set_positive(const char *text, const struct kernel_param *param)
{
	return param_set_uint_minmax(text, param, 1, UINT_MAX);
}

static int set_timeout(const char *text, const struct kernel_param *param)
{
	return param_set_uint_minmax(text, param, 1, LORENZ_NL_MAX_TIMEOUT_MS);
}

static const struct kernel_param_ops positive_ops = {
	.set = set_positive,
	.get = param_get_uint,
};

static const struct kernel_param_ops timeout_ops = {
	.set = set_timeout,
	.get = param_get_uint,
};

module_param_cb(threshold, &positive_ops, &lorenz_params.threshold, 0644);
MODULE_PARM_DESC(threshold, "Fewest waiting lanes to offload, at 3000 steps");

module_param_cb(threshold16, &positive_ops, &lorenz_params.threshold16, 0644);
MODULE_PARM_DESC(threshold16, "Fewest waiting lanes to offload, at 16 steps");

module_param_cb(timeout_ms, &timeout_ops, &lorenz_params.timeout_ms, 0644);
MODULE_PARM_DESC(timeout_ms, "Milliseconds that the helper has for a job");

module_param_cb(queue_depth, &positive_ops, &lorenz_params.queue_depth, 0644);
MODULE_PARM_DESC(
	queue_depth,
	"Queued requests past which only MAY_BACKLOG ones are admitted");
