// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* A socket to the module's netlink family, and the status that anyone may ask. */
#include <errno.h>
#include <stdlib.h>

#include <linux/genetlink.h>

#include "kernel.h"

static int socket_failed(const char *action)
{
	return lz_fail(-ECOMM, "cannot %s a netlink socket: %s", action,
		       strerror(errno));
}

struct nlmsghdr *lz_netlink_begin(struct lz_netlink *nl, u8 cmd)
{
	struct nlmsghdr *request = mnl_nlmsg_put_header(nl->request);
	struct genlmsghdr *generic =
		mnl_nlmsg_put_extra_header(request, sizeof(*generic));

	request->nlmsg_type = nl->family;
	request->nlmsg_flags = NLM_F_REQUEST;
	generic->cmd = cmd;
	generic->version = LORENZ_NL_VERSION;
	return request;
}

static int receive(struct lz_netlink *nl, struct lz_message *message)
{
	struct sockaddr_nl sender = { 0 };
	socklen_t sender_size = sizeof(sender);
	ssize_t size;

	*message = (struct lz_message){ 0 };
	do {
		size = recvfrom(mnl_socket_get_fd(nl->socket), nl->received,
				LORENZ_NL_MAX_MESSAGE, 0,
				(struct sockaddr *)&sender, &sender_size);
	} while (size < 0 && errno == EINTR);
	if (size < 0)
		return socket_failed("read");
	/* Another process may write to this port; only the kernel has port 0. */
	if (sender.nl_pid)
		return 0;
	if (!lz_message_parse(message, nl->received, size))
		return lz_fail(-ECOMM, "the kernel sent a malformed message");
	if (!message->seq && message->type == nl->family && nl->notify)
		nl->notify(nl->context, message);
	return 0;
}

int lz_netlink_dispatch(struct lz_netlink *nl)
{
	struct lz_message message;

	return receive(nl, &message);
}

int lz_netlink_call(struct lz_netlink *nl, struct lz_message *reply)
{
	struct nlmsghdr *request = nl->request;
	struct lz_message answer;

	/* The number 0 is skipped, as it marks what the module sends unasked. */
	nl->seq = nl->seq % UINT32_MAX + 1;
	request->nlmsg_seq = nl->seq;
	if (!reply)
		request->nlmsg_flags |= NLM_F_ACK;
	if (mnl_socket_sendto(nl->socket, request, request->nlmsg_len) < 0)
		return socket_failed("write to");
	do {
		int err = receive(nl, &answer);

		if (err)
			return err;
	} while (answer.seq != nl->seq);

	if (answer.error)
		return lz_fail(answer.error, "the kernel refused a request: %s",
			       strerror(-answer.error));
	if (reply)
		*reply = answer;
	return 0;
}

static int open_socket(struct lz_netlink *nl)
{
	int room = 2 * LORENZ_NL_MAX_MESSAGE, on = 1, fd;

	nl->socket = mnl_socket_open2(NETLINK_GENERIC, SOCK_CLOEXEC);
	if (!nl->socket || mnl_socket_bind(nl->socket, 0, MNL_SOCKET_AUTOPID))
		return socket_failed("open");
	fd = mnl_socket_get_fd(nl->socket);
	/* Without CAP_ACK an error would quote the whole request. */
	if (mnl_socket_setsockopt(nl->socket, NETLINK_CAP_ACK, &on,
				  sizeof(on)) ||
	    setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &room, sizeof(room)) ||
	    setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &room, sizeof(room)))
		return socket_failed("set up");
	return 0;
}

static int find_family(struct lz_netlink *nl)
{
	struct lz_message reply = { 0 };
	int err;

	nl->family = GENL_ID_CTRL;
	mnl_attr_put_strz(lz_netlink_begin(nl, CTRL_CMD_GETFAMILY),
			  CTRL_ATTR_FAMILY_NAME, LORENZ_NL_FAMILY);
	err = lz_netlink_call(nl, &reply);
	if (err == -ENOENT && lz_module_loaded(""))
		return lz_fail(
			-ENOENT,
			"the lorenz module is loaded, but answers only in the initial network namespace: run this outside the container");
	if (err == -ENOENT)
		return lz_diagnose_absent("");
	if (!err &&
	    !lz_attr_number(reply.attrs, CTRL_ATTR_FAMILY_ID, &nl->family))
		return lz_fail(-ECOMM, "the kernel gave no netlink family id");
	return err;
}

int lz_netlink_open(struct lz_netlink *nl)
{
	int err;

	*nl = (struct lz_netlink){
		.request = calloc(1, LORENZ_NL_MAX_MESSAGE),
		.received = calloc(1, LORENZ_NL_MAX_MESSAGE),
	};
	err = nl->request && nl->received ? 0 : -ENOMEM;
	if (err)
		lz_fail(err, "out of memory");
	else
		err = open_socket(nl) ?: find_family(nl);
	if (err)
		lz_netlink_close(nl);
	return err;
}

void lz_netlink_wipe(struct lz_netlink *nl)
{
	lz_wipe(nl->request, LORENZ_NL_MAX_MESSAGE);
	lz_wipe(nl->received, LORENZ_NL_MAX_MESSAGE);
}

void lz_netlink_close(struct lz_netlink *nl)
{
	if (nl->socket) {
		mnl_socket_close(nl->socket);
		lz_netlink_wipe(nl);
	}
	free(nl->request);
	free(nl->received);
	*nl = (struct lz_netlink){ 0 };
}

static const char *const counter_names[LORENZ_C_MAX + 1] =
	LORENZ_NL_COUNTER_NAMES;

const char *lz_counter_name(unsigned int counter)
{
	return counter <= LORENZ_C_MAX ? counter_names[counter] : NULL;
}

bool lz_status_parse(struct lz_status *status, const struct lz_message *reply)
{
	struct lz_attrs attrs = reply->attrs, counters;

	*status = (struct lz_status){ 0 };
	if (reply->cmd != LORENZ_CMD_STATUS ||
	    !lz_attr_name(attrs, LORENZ_A_BACKEND, status->backend) ||
	    !lz_attr_nest(attrs, LORENZ_A_COUNTERS, &counters))
		return false;
	lz_attr_number(attrs, LORENZ_A_THRESHOLD, &status->threshold);
	lz_attr_number(attrs, LORENZ_A_THRESHOLD16, &status->threshold16);
	lz_attr_number(attrs, LORENZ_A_TIMEOUT_MS, &status->timeout_ms);
	for (unsigned int i = 0; i <= LORENZ_C_MAX; i++) {
		if (counter_names[i])
			lz_attr_number(counters, i, &status->counters[i]);
	}

	status->attached = lz_attr_name(attrs, LORENZ_A_ENGINE, status->engine);
	status->stalled = lz_attr_flag(attrs, LORENZ_A_STALLED);
	lz_attr_number(attrs, LORENZ_A_JOBS, &status->jobs);
	lz_attr_number(attrs, LORENZ_A_MAX_JOBS, &status->max_jobs);
	lz_attr_number(attrs, LORENZ_A_MAX_LANES, &status->max_lanes);
	lz_attr_number(attrs, LORENZ_A_MAX_BYTES, &status->max_bytes);
	return true;
}

int lz_netlink_status(struct lz_netlink *nl, struct lz_status *status)
{
	struct lz_message reply = { 0 };
	int err;

	lz_netlink_begin(nl, LORENZ_CMD_STATUS);
	err = lz_netlink_call(nl, &reply);
	if (!err && !lz_status_parse(status, &reply))
		return lz_fail(-ECOMM, "the module's status is malformed");
	return err;
}

int lz_kernel_status(struct lz_status *status)
{
	struct lz_netlink nl;
	int err = lz_netlink_open(&nl);

	if (err)
		return err;
	err = lz_netlink_status(&nl, status);
	lz_netlink_close(&nl);
	return err;
}
