// SPDX-License-Identifier: GPL-2.0-only
/*
 * The commands that move a job's bytes. They run in the helper's own system
 * calls, and let go of the job while they allocate: if the helper gets stuck in
 * reclaim, the job still times out.
 */
#include <linux/sizes.h>
#include <linux/slab.h>

#include "helper.h"
#include "sysfs.h"

/* The kernel can always do the work itself, so it is not worth an OOM kill. */
#define TRANSFER_GFP (GFP_KERNEL | __GFP_NORETRY | __GFP_NOWARN)

/* All of a READ reply but its data fits in so many bytes. */
#define READ_OVERHEAD 64

static struct lorenz_job *hold_job(struct sk_buff *skb, struct genl_info *info)
{
	if (GENL_REQ_ATTR_CHECK(info, LORENZ_A_JOB_ID))
		return ERR_PTR(-EINVAL);
	return lorenz_helper_hold(NETLINK_CB(skb).sk,
				  nla_get_u64(info->attrs[LORENZ_A_JOB_ID]));
}

static struct lorenz_job *receive(struct sk_buff *skb, struct genl_info *info)
{
	if (lorenz_helper_is(NETLINK_CB(skb).sk))
		lorenz_count(LORENZ_C_MESSAGES, 1);
	return hold_job(skb, info);
}

/* Ends a held job because of @err, and returns that. */
static int abandon(struct lorenz_job *job, int err)
{
	if (err == -EBADMSG)
		lorenz_count(LORENZ_C_BAD_REPLIES, 1);
	lorenz_helper_release(job, true);
	return err;
}

/* Allocates for up to *@len bytes of data; fewer if large blocks are scarce. */
static struct sk_buff *alloc_reply(unsigned int *len)
{
	for (size_t block = LORENZ_NL_MAX_MESSAGE; block >= SZ_4K; block /= 2) {
		struct sk_buff *msg;

		*len = min_t(size_t, *len,
			     SKB_WITH_OVERHEAD(block) - READ_OVERHEAD);
		msg = alloc_skb(*len + READ_OVERHEAD, TRANSFER_GFP);
		if (msg)
			return msg;
	}
	return NULL;
}

static int fill_reply(const struct genl_family *family, struct sk_buff *msg,
		      struct genl_info *info, struct lorenz_job *job,
		      unsigned int len)
{
	void *header = genlmsg_put_reply(msg, info, family, 0, LORENZ_CMD_READ);

	if (!header ||
	    nla_put_u64_64bit(msg, LORENZ_A_JOB_ID, job->id, LORENZ_A_PAD) ||
	    nla_put_u32(msg, LORENZ_A_OFFSET, job->reader.offset))
		return -EMSGSIZE;

	len = min(len, lorenz_job_unread(job));
	if (!len) {
		GENL_SET_ERR_MSG(info, "all input has been read");
		return -EBADMSG;
	}
	while (len) {
		unsigned int part = min_t(size_t, len, LORENZ_NL_MAX_DATA);
		struct nlattr *data = nla_reserve(msg, LORENZ_A_DATA, part);

		if (!data)
			return -EMSGSIZE;
		lorenz_job_read(job, nla_data(data), part);
		len -= part;
	}
	genlmsg_end(msg, header);
	return 0;
}

int lorenz_transfer_read(const struct genl_family *family, struct sk_buff *skb,
			 struct genl_info *info)
{
	struct lorenz_job *job = receive(skb, info);
	struct sk_buff *msg;
	unsigned int len;
	int err;

	if (IS_ERR(job))
		return PTR_ERR(job);
	len = lorenz_job_unread(job);
	lorenz_helper_release(job, false);

	msg = alloc_reply(&len);

	job = hold_job(skb, info);
	if (IS_ERR(job)) {
		nlmsg_free(msg);
		return PTR_ERR(job);
	}
	err = msg ? fill_reply(family, msg, info, job, len) : -ENOMEM;
	if (err) {
		nlmsg_free(msg);
		return abandon(job, err);
	}
	lorenz_helper_release(job, false);

	lorenz_count(LORENZ_C_MESSAGES, 1);
	err = genlmsg_reply(msg, info);
	if (!err)
		return 0;

	/* The part that was read is lost, so the helper cannot finish the job. */
	job = hold_job(skb, info);
	return IS_ERR(job) ? err : abandon(job, err);
}

static int take_part(struct lorenz_job *job, struct genl_info *info)
{
	const struct nlattr *offset = info->attrs[LORENZ_A_OFFSET], *attr;
	unsigned int size = lorenz_job_result_size(job);
	bool last = info->attrs[LORENZ_A_LAST];
	int left;

	if (GENL_REQ_ATTR_CHECK(info, LORENZ_A_OFFSET) ||
	    GENL_REQ_ATTR_CHECK(info, LORENZ_A_DATA))
		return -EBADMSG;
	if (lorenz_job_unread(job) || nla_get_u32(offset) != job->received) {
		GENL_SET_ERR_MSG(info, "this part is out of order");
		return -EBADMSG;
	}

	nlmsg_for_each_attr(attr, info->nlhdr, GENL_HDRLEN, left) {
		if (nla_type(attr) != LORENZ_A_DATA)
			continue;
		if (nla_len(attr) > size - job->received) {
			GENL_SET_ERR_MSG(info, "the result is too long");
			return -EBADMSG;
		}
		memcpy(job->result + job->received, nla_data(attr),
		       nla_len(attr));
		job->received += nla_len(attr);
		lorenz_count(LORENZ_C_COPIED_BYTES, nla_len(attr));
	}

	if (last ? job->received < size : job->received == size) {
		GENL_SET_ERR_MSG(info, "the result does not end where it says");
		return -EBADMSG;
	}
	if (last && !lorenz_job_states_valid(job)) {
		GENL_SET_ERR_MSG(info, "a state is invalid");
		return -EBADMSG;
	}
	job->accepted = last;
	return 0;
}

int lorenz_transfer_result(struct sk_buff *skb, struct genl_info *info)
{
	struct lorenz_job *job = receive(skb, info);
	u8 *spare = NULL;
	int err;

	if (!IS_ERR(job) && !job->result) {
		unsigned int size = lorenz_job_result_size(job);

		lorenz_helper_release(job, false);
		spare = kvmalloc(size, TRANSFER_GFP);
		job = hold_job(skb, info);
	}

	if (IS_ERR(job)) {
		err = PTR_ERR(job);
	} else {
		/* Another of the helper's threads may have been quicker. */
		if (!job->result)
			swap(job->result, spare);
		err = job->result ? take_part(job, info) : -ENOMEM;
		if (err)
			abandon(job, err);
		else
			lorenz_helper_release(job, job->accepted);
	}
	kvfree(spare);
	return err;
}

int lorenz_transfer_fail(struct sk_buff *skb, struct genl_info *info)
{
	struct lorenz_job *job = receive(skb, info);

	return IS_ERR(job) ? PTR_ERR(job) : abandon(job, 0);
}
