// SPDX-License-Identifier: GPL-2.0-only
/* The generic netlink family, and its commands for status and control. */
#include <linux/module.h>

#include "helper.h"
#include "sysfs.h"

#define DEFAULT_MAX_JOBS 4

static struct genl_family lorenz_family;

/*
 * Both the sender and the socket's opener need the capability, outside
 * containers.
 */
static bool is_admin(struct sk_buff *skb, struct genl_info *info)
{
	if (netlink_capable(skb, CAP_SYS_ADMIN))
		return true;
	GENL_SET_ERR_MSG(info, "CAP_SYS_ADMIN is needed");
	return false;
}

static u32 get_u32(const struct genl_info *info, int type, u32 if_absent)
{
	return info->attrs[type] ? nla_get_u32(info->attrs[type]) : if_absent;
}

static const struct {
	int type;
	unsigned int *value;
} settings[] = {
	{ LORENZ_A_THRESHOLD, &lorenz_params.threshold },
	{ LORENZ_A_THRESHOLD16, &lorenz_params.threshold16 },
	{ LORENZ_A_TIMEOUT_MS, &lorenz_params.timeout_ms },
};

static void apply_settings(const struct genl_info *info)
{
	for (int i = 0; i < ARRAY_SIZE(settings); i++) {
		const struct nlattr *attr = info->attrs[settings[i].type];

		if (attr)
			WRITE_ONCE(*settings[i].value, nla_get_u32(attr));
	}
}

static bool put_settings(struct sk_buff *msg)
{
	for (int i = 0; i < ARRAY_SIZE(settings); i++)
		if (nla_put_u32(msg, settings[i].type,
				READ_ONCE(*settings[i].value)))
			return false;
	return true;
}

static bool put_counters(struct sk_buff *msg)
{
	struct nlattr *nest = nla_nest_start(msg, LORENZ_A_COUNTERS);

	if (!nest)
		return false;
	for (int i = LORENZ_FIRST_COUNTER; i <= LORENZ_C_MAX; i++)
		if (nla_put_u64_64bit(msg, i, lorenz_counter_read(i),
				      LORENZ_C_PAD))
			return false;
	nla_nest_end(msg, nest);
	return true;
}

static bool put_helper(struct sk_buff *msg)
{
	struct lorenz_helper_status status;

	if (!lorenz_helper_status(&status))
		return true;
	return !nla_put_string(msg, LORENZ_A_ENGINE, status.offer.engine) &&
	       !nla_put_u32(msg, LORENZ_A_MAX_JOBS, status.offer.max_jobs) &&
	       !nla_put_u32(msg, LORENZ_A_MAX_LANES, status.offer.max_lanes) &&
	       !nla_put_u32(msg, LORENZ_A_MAX_BYTES, status.offer.max_bytes) &&
	       !nla_put_u32(msg, LORENZ_A_JOBS, status.jobs) &&
	       !(status.stalled && nla_put_flag(msg, LORENZ_A_STALLED));
}

static int status_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct sk_buff *msg = genlmsg_new(GENLMSG_DEFAULT_SIZE, GFP_KERNEL);
	void *header;

	if (!msg)
		return -ENOMEM;

	header = genlmsg_put_reply(msg, info, &lorenz_family, 0,
				   LORENZ_CMD_STATUS);
	if (!header || !put_settings(msg) ||
	    nla_put_string(msg, LORENZ_A_BACKEND,
			   lorenz_pool_backend()->name) ||
	    !put_helper(msg) || !put_counters(msg)) {
		nlmsg_free(msg);
		return -EMSGSIZE;
	}
	genlmsg_end(msg, header);
	return genlmsg_reply(msg, info);
}

static int set_doit(struct sk_buff *skb, struct genl_info *info)
{
	if (!lorenz_helper_is(NETLINK_CB(skb).sk) && !is_admin(skb, info))
		return -EPERM;
	apply_settings(info);
	return 0;
}

static bool put_job(struct sk_buff *msg, const struct lorenz_job *job)
{
	return !nla_put_u64_64bit(msg, LORENZ_A_JOB_ID, job->id,
				  LORENZ_A_PAD) &&
	       !nla_put_u32(msg, LORENZ_A_STEPS, job->steps) &&
	       !nla_put_u32(msg, LORENZ_A_LANES, job->lanes) &&
	       !nla_put_u32(msg, LORENZ_A_BYTES, job->bytes);
}

static int send_to_helper(u32 portid, u8 cmd, const struct lorenz_job *job)
{
	size_t size = nla_total_size_64bit(sizeof(u64)) +
		      3 * nla_total_size(sizeof(u32));
	struct sk_buff *msg = genlmsg_new(size, LORENZ_JOB_GFP);
	void *header;
	int err;

	if (!msg)
		return -ENOMEM;

	header = genlmsg_put(msg, 0, 0, &lorenz_family, 0, cmd);
	if (!header || (job && !put_job(msg, job))) {
		nlmsg_free(msg);
		return -EMSGSIZE;
	}
	genlmsg_end(msg, header);

	/* Netlink may reallocate the message, and would wait for the memory. */
	local_bh_disable();
	err = genlmsg_unicast(&init_net, msg, portid);
	local_bh_enable();
	return err;
}

static int announce_job(u32 portid, const struct lorenz_job *job)
{
	lorenz_count(LORENZ_C_MESSAGES, 1);
	return send_to_helper(portid, LORENZ_CMD_JOB, job);
}

static void dismiss_helper(u32 portid)
{
	send_to_helper(portid, LORENZ_CMD_DETACH, NULL);
}

static const struct lorenz_helper_ops helper_ops = {
	.announce = announce_job,
	.dismiss = dismiss_helper,
};

static int attach_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct lorenz_offer offer = {
		.max_jobs = get_u32(info, LORENZ_A_MAX_JOBS, DEFAULT_MAX_JOBS),
		.max_lanes = get_u32(info, LORENZ_A_MAX_LANES,
				     LORENZ_NL_MAX_JOB_LANES),
		.max_bytes = get_u32(info, LORENZ_A_MAX_BYTES,
				     LORENZ_NL_MAX_JOB_BYTES),
	};
	int err;

	if (!is_admin(skb, info))
		return -EPERM;
	if (GENL_REQ_ATTR_CHECK(info, LORENZ_A_VERSION))
		return -EINVAL;
	if (nla_get_u32(info->attrs[LORENZ_A_VERSION]) != LORENZ_NL_VERSION) {
		GENL_SET_ERR_MSG(info, "unknown protocol version");
		return -EPROTONOSUPPORT;
	}
	if (info->attrs[LORENZ_A_ENGINE])
		nla_strscpy(offer.engine, info->attrs[LORENZ_A_ENGINE],
			    sizeof(offer.engine));

	err = lorenz_helper_attach(NETLINK_CB(skb).sk, info->snd_portid,
				   &helper_ops, &offer);
	if (err) {
		GENL_SET_ERR_MSG(info, "a helper is already attached");
		return err;
	}
	apply_settings(info);
	return lorenz_helper_pause(NETLINK_CB(skb).sk, false);
}

static int drain_doit(struct sk_buff *skb, struct genl_info *info)
{
	return lorenz_helper_pause(NETLINK_CB(skb).sk, true);
}

static int detach_doit(struct sk_buff *skb, struct genl_info *info)
{
	return lorenz_helper_detach(NETLINK_CB(skb).sk);
}

static int read_doit(struct sk_buff *skb, struct genl_info *info)
{
	return lorenz_transfer_read(&lorenz_family, skb, info);
}

/* Before Linux 6.7 a policy could not point to a const range. */
static struct netlink_range_validation lanes_range = {
	.min = 1,
	.max = LORENZ_NL_MAX_JOB_LANES,
};

static struct netlink_range_validation bytes_range = {
	.min = LORENZ_NL_MAX_LANE_BYTES,
	.max = LORENZ_NL_MAX_JOB_BYTES,
};

static struct netlink_range_validation timeout_range = {
	.min = 1,
	.max = LORENZ_NL_MAX_TIMEOUT_MS,
};

/* The commands that take no attributes refuse any. */
static const struct nla_policy empty_policy[] = {
	[LORENZ_A_PAD] = { .type = NLA_REJECT },
};

static const struct nla_policy set_policy[] = {
	[LORENZ_A_THRESHOLD] = NLA_POLICY_MIN(NLA_U32, 1),
	[LORENZ_A_THRESHOLD16] = NLA_POLICY_MIN(NLA_U32, 1),
	[LORENZ_A_TIMEOUT_MS] = NLA_POLICY_FULL_RANGE(NLA_U32, &timeout_range),
};

static const struct nla_policy attach_policy[] = {
	[LORENZ_A_VERSION] = { .type = NLA_U32 },
	[LORENZ_A_ENGINE] = { .type = NLA_NUL_STRING,
			      .len = LORENZ_NL_NAME_SIZE - 1 },
	[LORENZ_A_MAX_JOBS] = NLA_POLICY_RANGE(NLA_U32, 1, LORENZ_NL_MAX_JOBS),
	[LORENZ_A_MAX_LANES] = NLA_POLICY_FULL_RANGE(NLA_U32, &lanes_range),
	[LORENZ_A_MAX_BYTES] = NLA_POLICY_FULL_RANGE(NLA_U32, &bytes_range),
	[LORENZ_A_THRESHOLD] = NLA_POLICY_MIN(NLA_U32, 1),
	[LORENZ_A_THRESHOLD16] = NLA_POLICY_MIN(NLA_U32, 1),
	[LORENZ_A_TIMEOUT_MS] = NLA_POLICY_FULL_RANGE(NLA_U32, &timeout_range),
};

static const struct nla_policy job_policy[] = {
	[LORENZ_A_JOB_ID] = { .type = NLA_U64 },
};

static const struct nla_policy result_policy[] = {
	[LORENZ_A_JOB_ID] = { .type = NLA_U64 },
	[LORENZ_A_OFFSET] = { .type = NLA_U32 },
	[LORENZ_A_DATA] = { .type = NLA_BINARY, .len = LORENZ_NL_MAX_DATA },
	[LORENZ_A_LAST] = { .type = NLA_FLAG },
};

#define COMMAND(number, function, attributes)                                 \
	{                                                                     \
		.cmd = number, .doit = function, .policy = attributes,        \
		.maxattr = sizeof(attributes) / sizeof(struct nla_policy) - 1 \
	}

static const struct genl_ops commands[] = {
	COMMAND(LORENZ_CMD_STATUS, status_doit, empty_policy),
	COMMAND(LORENZ_CMD_SET, set_doit, set_policy),
	COMMAND(LORENZ_CMD_ATTACH, attach_doit, attach_policy),
	COMMAND(LORENZ_CMD_DRAIN, drain_doit, empty_policy),
	COMMAND(LORENZ_CMD_DETACH, detach_doit, empty_policy),
	COMMAND(LORENZ_CMD_READ, read_doit, job_policy),
	COMMAND(LORENZ_CMD_RESULT, lorenz_transfer_result, result_policy),
	COMMAND(LORENZ_CMD_FAIL, lorenz_transfer_fail, job_policy),
};

/* Without .netnsok, the family exists only in the initial network namespace. */
static struct genl_family lorenz_family = {
	.name = LORENZ_NL_FAMILY,
	.version = LORENZ_NL_VERSION,
	.module = THIS_MODULE,
	.parallel_ops = true,
	.ops = commands,
	.n_ops = ARRAY_SIZE(commands),
};

int __init lorenz_netlink_init(void)
{
	return genl_register_family(&lorenz_family);
}

void lorenz_netlink_exit(void)
{
	genl_unregister_family(&lorenz_family);
}
