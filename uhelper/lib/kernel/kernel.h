/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The ways into the module: AF_ALG for requests, and netlink for its status and
 * its helper. Failures go through lz_fail(), unless a comment says otherwise.
 */
#ifndef LORENZ_KERNEL_H
#define LORENZ_KERNEL_H

#include <libmnl/libmnl.h>

#include "engine.h"
#include "uapi/lorenz_netlink.h"

/* afalg.c */

/*
 * This size fills the widest vectors, yet is soon done: no request can be
 * stopped.
 */
#define LZ_AFALG_REQUEST_SIZE 65536

/* Linux 6.1's default wmem_max and optmem_max are sure to allow this much. */
#define LZ_AFALG_LARGEST_REQUEST (384 * KIB)

struct lz_afalg {
	int keyed; /* holds the key, and gives sockets for requests */
	int fd; /* a socket for requests */
	size_t room; /* the bytes that it takes before any are read back */
	size_t iv_size; /* LZ_IV_SIZE, unless changed for another cipher */
};

#define LZ_AFALG_CLOSED ((struct lz_afalg){ .keyed = -1, .fd = -1 })

/*
 * Returns 0 if AF_ALG gives @name, a variant's or a driver's. Like any bind it
 * may load the module. A failure puts the cause and the cure in lorenz_error().
 */
int lz_afalg_probe(const char *name);

/* A failure leaves @alg closed, and closing it again is harmless. */
int lz_afalg_open(struct lz_afalg *alg, const char *name, const u8 *key,
		  size_t key_size);
void lz_afalg_close(struct lz_afalg *alg);

/* With a NULL @iv, the message goes on from where the last request ended. */
int lz_afalg_crypt(const struct lz_afalg *alg, const u8 *iv, bool decrypt,
		   u8 *dst, const u8 *src, size_t len);

/*
 * These are the steps of one request, of at most @alg->room bytes. The kernel
 * starts work only when the output is read. They return a bare negative errno,
 * as they may run on other threads; lz_afalg_failed() puts it in
 * lorenz_error().
 */
int lz_afalg_accept(const struct lz_afalg *alg);
int lz_afalg_send(const struct lz_afalg *alg, int fd, const u8 *iv,
		  bool decrypt, const u8 *src, size_t len);
int lz_afalg_receive(int fd, u8 *dst, size_t len);
int lz_afalg_failed(int err);

/* There are four variants, each with two pooled drivers and up to six others. */
#define LZ_MAX_DRIVERS 32

struct lz_driver {
	char variant[16];
	char name[48];
	int priority;
	bool async;
	bool pooled; /* its requests may go to other CPUs and the helper */
};

/* Lists the module's drivers by falling priority, and returns how many. */
size_t lz_kernel_drivers(struct lz_driver drivers[LZ_MAX_DRIVERS]);

/* Finds the best driver of @variant that AF_ALG gives, or says why not. */
int lz_best_driver(struct lz_driver *best, const char *variant,
		   bool allow_pooled);

/* message.c */

/* This is a run of attributes, in the buffer that was parsed. */
struct lz_attrs {
	const u8 *data;
	size_t size;
};

struct lz_message {
	u16 type; /* a family's id, or NLMSG_ERROR */
	u32 seq; /* 0 unless it answers a request */
	int error; /* of NLMSG_ERROR: a negative errno, or 0 to acknowledge */
	u8 cmd;
	struct lz_attrs attrs;
};

/* Returns whether @size bytes at @data, 4-byte aligned, are a whole message. */
bool lz_message_parse(struct lz_message *message, const void *data,
		      size_t size);

/* Takes the next attribute of @type off the front of @attrs, or gives NULL. */
const struct nlattr *lz_attr_next(struct lz_attrs *attrs, u16 type);

/* These return false, and store nothing, for an absent or misshapen attribute. */
#define lz_attr_number(attrs, type, value) \
	lz_attr_copy(attrs, type, value, sizeof(*(value)))
bool lz_attr_copy(struct lz_attrs attrs, u16 type, void *value, size_t size);
bool lz_attr_flag(struct lz_attrs attrs, u16 type);
bool lz_attr_nest(struct lz_attrs attrs, u16 type, struct lz_attrs *nest);

/* In the name, bytes that a terminal could act on become '?'. */
bool lz_attr_name(struct lz_attrs attrs, u16 type,
		  char name[LORENZ_NL_NAME_SIZE]);

/* netlink.c */

struct lz_netlink {
	struct mnl_socket *socket;
	u16 family;
	u32 seq;
	/* If this is set, it is called with what the module sends unasked. */
	void (*notify)(void *context, const struct lz_message *message);
	void *context;
	struct nlmsghdr *request;
	void *received;
};

/* Without the module, opening fails as lz_diagnose_absent() does. */
int lz_netlink_open(struct lz_netlink *nl);
void lz_netlink_close(struct lz_netlink *nl);

/* Starts a request of up to LORENZ_NL_MAX_MESSAGE bytes, for mnl_attr_put(). */
struct nlmsghdr *lz_netlink_begin(struct lz_netlink *nl, u8 cmd);

/*
 * Sends the request and waits for its @reply, which lasts until the next call,
 * or with a NULL @reply for its acknowledgment. Returns the kernel's error, or
 * -ECOMM if the socket itself failed and messages may have been lost.
 */
int lz_netlink_call(struct lz_netlink *nl, struct lz_message *reply);

/* Waits for one message, and passes it to @nl->notify if it came unasked. */
int lz_netlink_dispatch(struct lz_netlink *nl);

/* Clears the buffers, which hold states and text after a job. */
void lz_netlink_wipe(struct lz_netlink *nl);

/* No batch reaches this threshold. */
#define LZ_THRESHOLD_NEVER LZ_NEVER

struct lz_status {
	char backend[LORENZ_NL_NAME_SIZE]; /* the kernel's widest */
	u32 threshold, threshold16; /* in lanes, at 3000 steps and at 16 */
	u32 timeout_ms;
	u64 counters[LORENZ_C_MAX + 1]; /* by enum lorenz_nl_counter */

	bool attached; /* whether there is a helper; the rest is about it */
	bool stalled;
	char engine[LORENZ_NL_NAME_SIZE];
	u32 jobs, max_jobs, max_lanes, max_bytes;
};

/* Asks for the status. Without the module, lorenz_error() has the cure. */
int lz_kernel_status(struct lz_status *status);

/* Does the same on a socket that is already open. */
int lz_netlink_status(struct lz_netlink *nl, struct lz_status *status);

/*
 * Returns whether @reply is a status. What an older module leaves out reads as
 * 0.
 */
bool lz_status_parse(struct lz_status *status, const struct lz_message *reply);

/* Returns a name such as "offloaded_lanes", or NULL if @counter is none. */
const char *lz_counter_name(unsigned int counter);

/*
 * diagnose.c
 *
 * Each diagnosis puts the cause and the cure in lorenz_error(), and returns
 *
 *	-EAFNOSUPPORT	the kernel has no AF_ALG
 *	-EPERM		crypto.af_alg_restrict or a sandbox forbids it
 *	-EKEYREJECTED	the module's signature is not trusted
 *	-ENOENT		the module is not loaded, or lacks the algorithm
 *
 * or else the error that it was given. /proc, /sys and /lib are read under
 * @root, which is "" for the running system.
 */

/* Unlike a bind, this never loads the module. */
bool lz_module_loaded(const char *root);

/* Returns 0 unless crypto.af_alg_restrict is in the way. It loads nothing. */
int lz_diagnose_restriction(const char *root);

/* @error is the errno of socket(AF_ALG), or of bind() to @name. */
int lz_diagnose_socket(const char *root, int error);
int lz_diagnose_bind(const char *root, const char *name, int error);

/* Explains why a module that is known not to be loaded is not. */
int lz_diagnose_absent(const char *root);

#endif
