/* SPDX-License-Identifier: GPL-2.0-only */
/* The ciphers under test, and the Lorenz system. */
#ifndef LAB_CIPHERS_H
#define LAB_CIPHERS_H

#include "base/base.h"
#include "lorenz.h"

/* The ciphers under test, behind one interface. */

/* The paper's two passwords. */
#define PASSWORD "123456"
#define OTHER_PASSWORD "123457"
#define PASSWORD_SIZE 6

/* A selector's omega, the paper's k, picks one of this many low bytes. */
#define OMEGAS 4

/* The kernel module has these four variants. */
enum {
	KERNEL_LORENZ,
	KERNEL_PLORENZ,
	KERNEL_LORENZ16,
	KERNEL_PLORENZ16,
	KERNEL_VARIANTS
};

struct message {
	const void *key;
	size_t key_size;
	uint8_t iv[LORENZ_IV_SIZE];
	uint8_t *text;
	size_t size;
	bool decrypt;
};

struct cipher {
	char name[LORENZ_NAME_SIZE];
	/* Runs independent messages, side by side if it can. */
	void (*run)(const struct cipher *cipher, const struct message *messages,
		    size_t count);
	/* Whether the keystream is combined by XOR, or by addition. */
	bool xors;
	/* For the Lorenz variants. */
	struct lorenz_variant variant;
	struct lorenz_engine *engine;
};

/* The control. Its key is SHA-256(key || IV), so that it takes ours. */
extern const struct cipher chacha20;

/* The part of a message that begins @offset bytes in, a multiple of 64. */
void chacha20_run_at(const struct message *message, uint64_t offset);

struct cipher cipher_of(struct lorenz_engine *engine, uint32_t steps,
			bool segmented);
struct cipher kernel_cipher(struct lorenz_engine *engine, unsigned int index);

/* A key and an IV. Wipe it after use. */
struct keying {
	uint8_t key[LORENZ_MAX_KEY_SIZE];
	size_t key_size;
	uint8_t iv[LORENZ_IV_SIZE];
};

/* The first has the paper's password, and both have the zero IV. */
extern const struct keying paper_keying, largest_kick;

/* The message points to the key in @keying, and has its own copy of the IV. */
struct message keyed_message(const struct keying *keying, void *text,
			     size_t size);

/* Encrypts or decrypts a single message in place. */
void cipher_run(const struct cipher *cipher, const struct keying *keying,
		void *text, size_t size, bool decrypt);

/* Opens an encrypting stream of liblorenz under the key and IV of @message. */
struct lorenz_stream *cipher_stream(const struct cipher *cipher,
				    struct message message);

/* Flips the key's last bit, which makes one of the paper's passwords the other. */
void keying_nudge(struct keying *nudged, const struct keying *keying);

/* Ends the program if a call of liblorenz failed. */
void check_library(int result);

/* The Lorenz system in its textbook form, apart from any cipher. */

#define SIGMA 10.0
#define RHO 28.0
#define BETA (8.0 / 3)
#define CIPHER_DT 0.01

/* A start near the attractor, for when any will do. */
#define USUAL_START      \
	{                \
		1, 2, 20 \
	}

static inline void euler_step(double r[3], double dt)
{
	double x = r[0], y = r[1], z = r[2];

	r[0] = x + dt * SIGMA * (y - x);
	r[1] = y + dt * (x * (RHO - z) - y);
	r[2] = z + dt * (x * y - BETA * z);
}

double largest_coordinate(const double r[3]);

/* A random point in the paper's ranges for lambda. */
void random_start(double r[3]);

/* Whether Euler's method leaves for infinity within @steps. */
bool diverges(const double start[3], double dt, size_t steps);

struct flow {
	double start[3];
	double dt;
	/* Added after every @period steps, as the cipher does after a byte. */
	double kick[3];
	size_t period;
};

/*
 * The largest Lyapunov exponent, per unit of time, from the growth of a tangent
 * vector over the second half of @steps.
 */
double lyapunov_exponent(const struct flow *flow, size_t steps);

/* Of the cipher's own map, without kicks. */
double cipher_lyapunov_exponent(void);

/* How many bits a small difference grows by in @steps of the cipher. */
double bits_of_growth(double exponent, double steps);

/*
 * The paper as printed. It shows why the cipher differs from it, and is not for
 * encrypting anything.
 */

/* Equation 1, which multiplies the whole state by @dt. */
void printed_step(double r[3], double dt);

/* The cipher's changes to Step 3. */
enum repair {
	REPAIR_DISTINCT_SELECTORS = 1,
	REPAIR_NEIGHBOUR_BYTE = 2,
};

/*
 * Steps 1 to 3, with k = (4, 4, 4), a fixed lambda and 3000 true Euler steps:
 * under Equation 1 there would be no keystream to look at.
 */
struct paper_model {
	double r[3], kick[3];
	unsigned int mu[3], omega[3], drawn[3];
	unsigned int repairs;
};

void paper_start(struct paper_model *model, const void *key, size_t key_size,
		 unsigned int repairs);
uint8_t paper_encrypt(struct paper_model *model, uint8_t plain);

/* Whether the two selectors that make the keystream read the same byte. */
bool paper_merged(const struct paper_model *model);

/* The model without repairs. It only encrypts, and has no IV. */
extern const struct cipher paper_cipher;

#endif
