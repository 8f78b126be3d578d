/* SPDX-License-Identifier: GPL-2.0-only */
/* The ciphers under test, and the Lorenz system. */
#ifndef LAB_CIPHERS_H
#define LAB_CIPHERS_H

#include "base/base.h"
#include "lorenz.h"

/* cipher.c puts the ciphers under test behind one interface. */

/* The paper's experiments use these two passwords. */
#define PASSWORD "123456"
#define OTHER_PASSWORD "123457"
#define PASSWORD_SIZE 6

/* A selector picks one of this many low bytes. The paper calls it k. */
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
	/* The keystream is combined with the text by XOR, or else by addition. */
	bool xors;
	/* Only the Lorenz variants have these two. */
	struct lorenz_variant variant;
	struct lorenz_engine *engine;
};

/* ChaCha20 is the control. Its key is SHA-256(key || IV), so any key fits. */
extern const struct cipher chacha20;

/* Runs @message as the part that begins at @offset, a multiple of 64. */
void chacha20_run_at(const struct message *message, uint64_t offset);

struct cipher cipher_of(struct lorenz_engine *engine, uint32_t steps,
			bool segmented);
struct cipher kernel_cipher(struct lorenz_engine *engine, unsigned int index);

/* Wipe a keying after use, if it may hold the user's key. */
struct keying {
	uint8_t key[LORENZ_MAX_KEY_SIZE];
	size_t key_size;
	uint8_t iv[LORENZ_IV_SIZE];
};

/* These are the paper's password, and the key that kicks the hardest. */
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

/* dynamics.c has the Lorenz system in its textbook form. */

#define SIGMA 10.0
#define RHO 28.0
#define BETA (8.0 / 3)
#define CIPHER_DT 0.01

/* This point is near the attractor, and serves when any start will do. */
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

/* Picks a random point in the paper's ranges for lambda. */
void random_start(double r[3]);

/* Returns whether Euler's method runs off to infinity within @steps. */
bool diverges(const double start[3], double dt, size_t steps);

struct flow {
	double start[3];
	double dt;
	/* The kick is added every @period steps, as the cipher's is every byte. */
	double kick[3];
	size_t period;
};

/*
 * Returns the largest Lyapunov exponent, per unit of time, from the growth of a
 * tangent vector over the second half of @steps.
 */
double lyapunov_exponent(const struct flow *flow, size_t steps);

/* Returns that exponent for the cipher's own map, without kicks. */
double cipher_lyapunov_exponent(void);

/* Returns how many bits a small difference grows by in @steps of the cipher. */
double bits_of_growth(double exponent, double steps);

/* paper.c models the paper as printed, to show why the cipher differs. */

/* Applies the paper's Equation 1, which multiplies the whole state by @dt. */
void printed_step(double r[3], double dt);

/* The cipher makes these two changes to the paper's Step 3. */
enum repair {
	REPAIR_DISTINCT_SELECTORS = 1,
	REPAIR_NEIGHBOUR_BYTE = 2,
};

/*
 * The model follows Steps 1 to 3, with k = (4, 4, 4) and a fixed lambda. It
 * takes 3000 true Euler steps, since Equation 1 would leave no keystream to
 * look at.
 */
struct paper_model {
	double r[3], kick[3];
	unsigned int mu[3], omega[3], drawn[3];
	unsigned int repairs;
};

void paper_start(struct paper_model *model, const void *key, size_t key_size,
		 unsigned int repairs);
uint8_t paper_encrypt(struct paper_model *model, uint8_t plain);

/* Returns whether the keystream's two selectors read the same byte. */
bool paper_merged(const struct paper_model *model);

/* This cipher is the model without repairs. It only encrypts, and has no IV. */
extern const struct cipher paper_cipher;

#endif
