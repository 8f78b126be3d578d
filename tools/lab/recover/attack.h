/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The attack on a reused IV, which Documentation/security.rst explains. Each of
 * its parts calls only those below it:
 *
 *	attack		from the kick to the key, and the checks
 *	track		the first guesses, and the search along the zeros
 *	exact		from a narrow guess to whole numbers, and back to byte 0
 *	observe		what a curve says about a guess
 *	guess		normal distributions over the point and the kick
 *	curve		the polynomial at one position
 *	questions	the chosen messages
 *
 * None of them is given a key. Only trial.c, which plays its owner, has one.
 */
#ifndef LAB_ATTACK_H
#define LAB_ATTACK_H

#include "cipher/cipher.h"
#include "cipher/state.h"
#include "ciphers/ciphers.h"

/*
 * questions.c writes the chosen messages, in this order:
 *
 *	a sentence, which the attack leaves aside so as to be tested on it
 *	256 messages of zeros, but for each value of the first byte
 *	for each later position, zeros but for each nonzero probe there
 *
 * People keep answers in files, so this order must not change.
 */

#define MESSAGE_SIZE 512
#define PROBES 32

/* This many messages probe the first @positions. */
#define MESSAGES_FOR(positions) (1 + 256 + ((positions)-1) * (PROBES - 1))

/* The last position leaves room after a probe to see its effect. */
#define MAX_POSITIONS 480
#define MIN_MESSAGES MESSAGES_FOR(32)
#define DEFAULT_MESSAGES MESSAGES_FOR(128)
#define MAX_MESSAGES MESSAGES_FOR(MAX_POSITIONS)

#define SENTENCE_MESSAGE 0
#define ZEROS_MESSAGE 1

/* The probes are the values, from 0 to 255, that are tried at a position. */
extern const uint8_t probes[PROBES];

/* The answers are the first @count messages, encrypted under one key and IV. */
struct answers {
	const uint8_t *data;
	size_t count;
};

/* Returns the first @count messages, end to end. The caller frees them. */
uint8_t *write_questions(size_t count);

/* Returns how many positions have all of their probes answered. */
size_t answered_positions(const struct answers *answers);

/* Finds the answer to @value at @position. Past 0, it must be a probe. */
const uint8_t *answer_to(const struct answers *answers, size_t position,
			 uint8_t value);

/*
 * Under one key and IV, ciphertexts agree up to the probe, and differ by it
 * there. Returns the first message whose answer does not, or 0.
 */
size_t first_stray_answer(const struct answers *answers);

/*
 * curve.c fits a curve: the ciphertext byte after a probe, as a polynomial in
 * the probe, mod 256. Its terms are its coefficients in polynomials that are
 * orthonormal over the probes, so that the cipher's rounding adds the same
 * small, independent error to each.
 */

#define ORDERS 8

/* The basis depends on the probes alone, and basis_init() fills it in. */
struct basis {
	/* Row i predicts the value at probe i from those before it. */
	double predictor[PROBES][PROBES];
	double polynomial[ORDERS][PROBES];
	/*
	 * Adding 256 * (P choose k) changes no byte, and adds row k to the
	 * terms. So term k is known only modulo wrap[k][k], its period.
	 */
	double wrap[ORDERS][ORDERS];
	/* A smooth function's value at node i adds row i to its terms. */
	double node[ORDERS];
	double node_terms[ORDERS][ORDERS];
};

struct curve {
	/* If no polynomial fits, the other fields mean nothing. */
	bool fits;
	double term[ORDERS];
	/* The degree is the highest order that stands clear of the rounding. */
	int degree;
	/* These are the bytes, plus the multiples of 256 that make them smooth. */
	double unwrapped[PROBES];
};

extern struct basis basis;

void basis_init(void);
void curve_fit(struct curve *curve, const struct answers *answers,
	       size_t position);

/* Gives the unwrapped bytes, less their fit by the first @orders polynomials. */
void curve_remainder(double left[PROBES], const struct curve *curve,
		     int orders);

/*
 * guess.c works with guesses at the point and the kick, each a normal
 * distribution with a score, and with the beam that keeps the best of them.
 *
 * A guess's point has three standard normal errors, u. A function of the point
 * is expanded in these parts: its mean, its slope along each u, and what
 * curvature adds, as six uncorrelated standard deviations.
 */
enum {
	MEAN,
	SLOPE,
	BEND = SLOPE + 3,
	PARTS = BEND + 6
};

/* An expansion has each coordinate after the steps, in the cipher's units. */
struct expansion {
	double part[3][PARTS][ORDERS];
};

/* The unknowns are the point as the next byte finds it, and then the kick. */
enum {
	POINT = 0,
	KICK = 3,
	UNKNOWNS = 6
};

/* A selector is 4 mu + omega: a coordinate, and its byte or its nudge's size. */
#define SELECTORS 12

struct guess {
	double mean[UNKNOWNS];
	/*
	 * The error is this matrix times six standard normal numbers. The point
	 * depends only on the first three.
	 */
	double root[UNKNOWNS][UNKNOWNS];
	/* This is the log of how much better than chance the guess fits. */
	double score;
};

/* Zero a beam to begin with, and free its guesses at the end. */
struct beam {
	struct guess *guesses;
	size_t count, room;
	double best_score;
};

/*
 * Predicts the terms of a curve, for each coordinate, if the point is within
 * @guess and the selector @nudge says where the probe goes.
 */
void expand_terms(struct expansion *terms, const struct guess *guess,
		  unsigned int steps, int nudge);

/* Returns the standard deviation of the POINT or of the KICK. */
double guess_width(const struct guess *guess, int which);

/* Makes the root lower triangular, from @columns independent errors. */
#define MAX_ERRORS 16
void guess_set_errors(struct guess *guess, double errors[UNKNOWNS][MAX_ERRORS],
		      int columns);

/* Moves @guess past a zero byte of plaintext. */
void guess_advance(struct guess *guess, unsigned int steps);

/* Returns whether a guess with this score could still be kept. */
bool beam_wants(const struct beam *beam, double score);
void beam_add(struct beam *beam, const struct guess *guess);

/* Merges guesses that are alike, and keeps up to @width, the best first. */
void beam_prune(struct beam *beam, size_t width);

/*
 * observe.c sharpens a guess by one curve. The selectors are unknown, so it
 * tries them all. For each choice under which @guess could have drawn @curve,
 * it adds a sharper guess to @beam.
 */
void observe(struct beam *beam, const struct guess *guess,
	     const struct curve *curve, unsigned int steps);

/* exact.c turns a narrow guess into the exact state, by trying whole numbers. */

/* This is all that the cipher carries, just before the byte at @position. */
struct exact {
	size_t position;
	struct lz_point point;
	s64 kick[3];
};

/*
 * Looks within @guess, whose root is lower triangular, for a state that gives
 * the answers at @position. It gives up at once if there is too much to try.
 */
bool find_exact(struct exact *found, const struct guess *guess,
		const struct answers *answers, size_t position,
		unsigned int steps);

/* Takes @state back to position 0, or returns false and leaves it alone. */
bool rewind_exact(struct exact *state, const struct answers *answers,
		  unsigned int steps);

/* track.c searches for the trajectory that a message of zeros follows. */

/* A waypoint has the best guess once the curve at a position has been used. */
struct waypoint {
	size_t position, guesses;
	struct guess best;
};

struct track {
	struct curve curves[MAX_POSITIONS];
	size_t positions, fitting;
	/* The attempts count the starts tried; the waypoints are of the last. */
	unsigned int attempts;
	struct waypoint waypoints[MAX_POSITIONS];
	size_t length;
};

/* Begins @track. Returns whether enough curves fit to go on. */
bool fit_curves(struct track *track, const struct answers *answers);

bool find_trajectory(struct exact *found, struct track *track,
		     const struct answers *answers, unsigned int steps);

/* attack.c runs the whole attack, and checks what it finds. */

/* Each outcome includes what those before it found. */
enum outcome {
	FOUND_NOTHING,
	FOUND_CURVES,
	FOUND_KICK,
	FOUND_STATE,
	FOUND_KEY,
};

struct recovery {
	enum outcome outcome;
	struct track track;
	/* This has the kick, and the state in which the IV's messages begin. */
	struct lorenz_lane start;
	uint8_t key[LZ_MAX_PASSWORD_SIZE];
	size_t key_size;
	/*
	 * mismatches counts the answers that the state does not give, and sentence
	 * is the first message, decrypted.
	 */
	size_t mismatches;
	uint8_t sentence[MESSAGE_SIZE];
	double cpu_seconds;
};

/* The IV serves only to check a key. */
struct recovery *recover(const struct cipher *cipher,
			 const uint8_t iv[LORENZ_IV_SIZE],
			 const struct answers *answers);

/* Wipes @recovery, which may hold a key, before freeing it. */
void recovery_free(struct recovery *recovery);

/* Finds the key of @size bytes, 14 at most, that has this kick, if any does. */
bool key_of_kick(uint8_t *key, size_t size, const int64_t kick[3]);

/* figures.c puts one attack on the page. */

void put_recovery(const struct recovery *recovery);

/* trial.c plays the owner of a random key, who reuses an IV. */

/* The control is random bytes, as ChaCha20's next byte would be a constant. */
extern const struct cipher noise;

struct keying random_owner(size_t key_size);

/* Encrypts @count messages of @size bytes in place, each from the same IV. */
void owner_encrypt(const struct keying *owner, const struct cipher *cipher,
		   uint8_t *messages, size_t count, size_t size);

/* Has the owner answer that many messages, and attacks the answers. */
struct recovery *run_trial(const struct keying *owner,
			   const struct cipher *cipher, size_t messages);

struct trials {
	size_t keys, key_size, messages;
};

/*
 * Puts on the page how often the attack succeeds, and how soon. With @reach it
 * does so from 16 to 3000 steps in the mode of @cipher.
 */
void put_trials(const struct cipher *cipher, const struct trials *trials,
		bool reach);

/* Counts the random keys under which a byte looks polynomial in the one before. */
size_t count_polynomials(const struct cipher *cipher, size_t keys);

#endif
