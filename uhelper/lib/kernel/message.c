// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Parses generic netlink messages, and trusts no length in them. */
#include <sys/param.h>

#include <linux/genetlink.h>

#include "kernel.h"

#define MAX_ERRNO 4095

static const struct nlattr *take_attr(struct lz_attrs *attrs)
{
	const struct nlattr *attr = (const struct nlattr *)attrs->data;
	size_t step;

	if (attrs->size < sizeof(*attr) || attr->nla_len < sizeof(*attr) ||
	    attr->nla_len > attrs->size)
		return NULL;
	/* The last attribute may lack its padding. */
	step = MIN((size_t)MNL_ALIGN(attr->nla_len), attrs->size);
	attrs->data += step;
	attrs->size -= step;
	return attr;
}

static bool well_framed(struct lz_attrs attrs)
{
	while (attrs.size) {
		if (!take_attr(&attrs))
			return false;
	}
	return true;
}

bool lz_message_parse(struct lz_message *message, const void *data, size_t size)
{
	const struct nlmsghdr *header = data;
	const struct genlmsghdr *generic;
	const u8 *payload;

	/* An error code is as long as the generic header, so one test serves. */
	if (size < MNL_NLMSG_HDRLEN + GENL_HDRLEN || header->nlmsg_len != size)
		return false;
	payload = mnl_nlmsg_get_payload(header);
	*message = (struct lz_message){
		.type = header->nlmsg_type,
		.seq = header->nlmsg_seq,
	};
	if (header->nlmsg_type == NLMSG_ERROR) {
		memcpy(&message->error, payload, sizeof(message->error));
		return message->error <= 0 && message->error >= -MAX_ERRNO;
	}

	generic = (const struct genlmsghdr *)payload;
	message->cmd = generic->cmd;
	message->attrs.data = payload + GENL_HDRLEN;
	message->attrs.size = size - MNL_NLMSG_HDRLEN - GENL_HDRLEN;
	return header->nlmsg_type >= NLMSG_MIN_TYPE &&
	       well_framed(message->attrs);
}

const struct nlattr *lz_attr_next(struct lz_attrs *attrs, u16 type)
{
	const struct nlattr *attr;

	do {
		attr = take_attr(attrs);
	} while (attr && mnl_attr_get_type(attr) != type);
	return attr;
}

bool lz_attr_copy(struct lz_attrs attrs, u16 type, void *value, size_t size)
{
	const struct nlattr *attr = lz_attr_next(&attrs, type);

	if (!attr || mnl_attr_get_payload_len(attr) != size)
		return false;
	memcpy(value, mnl_attr_get_payload(attr), size);
	return true;
}

bool lz_attr_flag(struct lz_attrs attrs, u16 type)
{
	return lz_attr_next(&attrs, type);
}

bool lz_attr_nest(struct lz_attrs attrs, u16 type, struct lz_attrs *nest)
{
	const struct nlattr *attr = lz_attr_next(&attrs, type);

	if (!attr)
		return false;
	nest->data = mnl_attr_get_payload(attr);
	nest->size = mnl_attr_get_payload_len(attr);
	return true;
}

bool lz_attr_name(struct lz_attrs attrs, u16 type,
		  char name[LORENZ_NL_NAME_SIZE])
{
	const struct nlattr *attr = lz_attr_next(&attrs, type);
	const char *text;
	size_t size, i;

	if (!attr)
		return false;
	text = mnl_attr_get_payload(attr);
	size = mnl_attr_get_payload_len(attr);
	if (size > LORENZ_NL_NAME_SIZE || !memchr(text, '\0', size))
		return false;
	for (i = 0; text[i]; i++)
		name[i] = (char)(text[i] >= ' ' && text[i] <= '~' ? text[i] :
								    '?');
	name[i] = '\0';
	return true;
}
