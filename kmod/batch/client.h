/* SPDX-License-Identifier: GPL-2.0-only */
/* Those who take turns in the queues: users, and their transforms. */
#ifndef LORENZ_CLIENT_H
#define LORENZ_CLIENT_H

#include "cipher/cipher.h"
#include "turns.h"

/* There is a queue for each step count. */
#define LORENZ_QUEUES 2

/* A queue has two classes of work. Only the bulk is ever offloaded. */
enum lorenz_class {
	LORENZ_SMALL,
	LORENZ_BULK,
	LORENZ_BOTH,
};

/* A user's place in each class of each queue. */
struct lorenz_user {
	struct lorenz_turn turns[LORENZ_QUEUES][LORENZ_BOTH];
};

/**
 * struct lorenz_flow - the requests of one transform, in one direction
 * @user: in whose turns they are served
 * @lanes: of those that are not done
 * @turns: its place in each class
 */
struct lorenz_flow {
	struct lorenz_user *user;
	unsigned long lanes;
	struct lorenz_turn turns[LORENZ_BOTH];
};

/**
 * struct lorenz_client - a transform, of any driver
 * @key: its key
 * @owner: the user who made it
 * @privileged: whether that user could have made it for a dm-crypt volume
 * @flows: encryptions, then decryptions
 */
struct lorenz_client {
	struct lz_key key;
	struct lorenz_user *owner;
	bool privileged;
	struct lorenz_flow flows[2];
};

/* Call in the task that makes the transform. */
void lorenz_client_init(struct lorenz_client *client);

/* The user for whom a request with these CRYPTO_TFM_REQ_* @flags counts. */
struct lorenz_user *lorenz_client_user(const struct lorenz_client *client,
				       u32 flags);

void lorenz_clients_init(void);

#endif
