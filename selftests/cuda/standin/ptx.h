/* SPDX-License-Identifier: GPL-2.0-only */
/* An interpreter for the PTX that our kernel uses, a warp at a time. */
#ifndef STANDIN_PTX_H
#define STANDIN_PTX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "basics.h"

/* New registers and new memory hold this. */
#define UNINITIALISED 0xa5a5a5a5a5a5a5a5ULL

#define WARP_SIZE 32
#define PTX_MAX_PARAMS 8
#define PTX_MAX_REGISTERS 4096
#define PTX_MAX_INSTRUCTIONS 4096
#define PTX_NAME_SIZE 64

/* Special registers, parameters and constants all live in the register file. */
enum {
	REG_ALWAYS,
	REG_TID,
	REG_CTAID,
	REG_PARAM,
	REG_DECLARED = REG_PARAM + PTX_MAX_PARAMS,
};

struct warp;
struct instruction;

struct operation {
	const char *stem; /* the mnemonic, less its type */
	const char *types;
	/*
	 * A letter gives each operand: register, value, parameter, address or
	 * label.
	 */
	const char *operands;
	/* A jump has no function to run. */
	void (*run)(const struct instruction *op, struct warp *warp);
	bool fp64;
};

struct instruction {
	const struct operation *operation;
	unsigned int operand[5];
	uint64_t offset; /* of an address */
	unsigned int spare_bits; /* 64, less the type's width */
	bool is_signed;
	unsigned int guard; /* jumps only */
	bool guard_negated;
	unsigned int target;
};

struct program {
	unsigned int version; /* ten times the major, plus the minor */
	unsigned int target;
	char name[PTX_NAME_SIZE];
	unsigned int params;
	unsigned int param_size[PTX_MAX_PARAMS];
	unsigned int registers;
	uint64_t initial[PTX_MAX_REGISTERS];
	unsigned int length;
	struct instruction code[PTX_MAX_INSTRUCTIONS];
};

enum ptx_fault {
	PTX_OK,
	PTX_OUT_OF_BOUNDS,
	PTX_MISALIGNED,
	PTX_TIMED_OUT,
	PTX_NO_MEMORY,
};

struct launch {
	const struct program *program;
	uint64_t param[PTX_MAX_PARAMS];
	unsigned int blocks, threads;
	unsigned int multiprocessors;
	uint64_t cycle_limit;
	/* This gives NULL unless the bytes lie within one allocation. */
	void *(*translate)(uint64_t address, size_t size);

	/* ptx_run() sets the rest. */
	enum ptx_fault fault;
	uint64_t cycles; /* modelled, of the busiest multiprocessor */
	uint64_t fp64; /* instructions, counted for each thread */
	uint64_t scattered; /* a warp's accesses that span 256-byte rows */
};

struct warp {
	struct launch *launch;
	/* Bits above a register's width are arbitrary. */
	uint64_t (*reg)[WARP_SIZE];
	unsigned int active[WARP_SIZE];
	unsigned int count;
};

/* Sets the operation and type that @mnemonic names, or returns false. */
bool ptx_decode(struct instruction *op, const char *mnemonic);

/* Gives a program to free(), or NULL and the reason. */
struct program *ptx_parse(const char *text, char *error, size_t error_size);

void ptx_run(struct launch *launch);

#endif
