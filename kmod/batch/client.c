// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finds the user behind each transform, so that opening more sockets gains
 * nobody more turns. The queue's lock guards the turns and the flows.
 */
#include <linux/capability.h>
#include <linux/cred.h>
#include <linux/crypto.h>
#include <linux/user_namespace.h>

#include "batch.h"

/*
 * Users are found by their ID modulo the size of this table, which therefore
 * needs neither a lock nor memory. Two who meet in it only share their turns.
 */
static struct lorenz_user users[256];

/* All dm-crypt volumes together count as one more user. */
static struct lorenz_user volumes;

static void init_classes(struct lorenz_turn turns[LORENZ_BOTH])
{
	lorenz_turn_init(&turns[LORENZ_SMALL], NULL);
	lorenz_turn_init(&turns[LORENZ_BULK], NULL);
}

/* A user namespace may have many IDs, which all count for whoever made it. */
static kuid_t responsible_uid(void)
{
	kuid_t uid = current_uid();

	for (struct user_namespace *ns = current_user_ns(); ns->parent;
	     ns = ns->parent)
		uid = ns->owner;
	return uid;
}

void lorenz_client_init(struct lorenz_client *client)
{
	uid_t uid = from_kuid(&init_user_ns, responsible_uid());

	client->owner = &users[uid % ARRAY_SIZE(users)];
	client->privileged = ns_capable_noaudit(&init_user_ns, CAP_SYS_ADMIN);
	for (int i = 0; i < ARRAY_SIZE(client->flows); i++)
		init_classes(client->flows[i].turns);
}

/* Root has both sockets and volumes. Only a socket's requests may sleep. */
struct lorenz_user *lorenz_client_user(const struct lorenz_client *client,
				       u32 flags)
{
	if (client->privileged && !(flags & CRYPTO_TFM_REQ_MAY_SLEEP))
		return &volumes;
	return client->owner;
}

void __init lorenz_clients_init(void)
{
	for (int queue = 0; queue < LORENZ_QUEUES; queue++) {
		init_classes(volumes.turns[queue]);
		for (int i = 0; i < ARRAY_SIZE(users); i++)
			init_classes(users[i].turns[queue]);
	}
}
