// SPDX-License-Identifier: GPL-2.0-only
/*
 * What each instruction does, after NVIDIA's PTX ISA. Arithmetic that the
 * driver may fuse, such as mul.f64 with no rounding mode, is left unknown.
 */
#include <string.h>

#include "ptx.h"

#define ROW_SIZE 256

static double real(uint64_t word)
{
	double value;

	memcpy(&value, &word, sizeof(value));
	return value;
}

static uint64_t bits(double value)
{
	uint64_t word;

	memcpy(&word, &value, sizeof(word));
	return word;
}

static uint64_t extend(const struct instruction *op, uint64_t value)
{
	value <<= op->spare_bits;
	return op->is_signed ? (uint64_t)((int64_t)value >> op->spare_bits) :
			       value >> op->spare_bits;
}

/* Maps values of the instruction's type to unsigned numbers in the same order. */
static uint64_t rank(const struct instruction *op, uint64_t value)
{
	return (value << op->spare_bits) ^ ((uint64_t)op->is_signed << 63);
}

static uint64_t shift_left(uint64_t value, uint32_t by)
{
	return by < 64 ? value << by : 0;
}

static uint64_t shift_right(const struct instruction *op, uint64_t value,
			    uint32_t by)
{
	if (op->is_signed)
		return (int64_t)extend(op, value) >> (by < 64 ? by : 63);
	return by < 64 ? extend(op, value) >> by : 0;
}

static uint64_t insert(uint64_t field, uint64_t into, uint8_t at, uint8_t width)
{
	uint64_t mask = shift_left(shift_left(1, width) - 1, at);

	return (into & ~mask) | (shift_left(field, at) & mask);
}

#define A (warp->reg[op->operand[1]][lane])
#define B (warp->reg[op->operand[2]][lane])
#define C (warp->reg[op->operand[3]][lane])
#define D (warp->reg[op->operand[4]][lane])

#define DEFINE_OPERATION(name, result)                                    \
	static void name(const struct instruction *op, struct warp *warp) \
	{                                                                 \
		for (unsigned int i = 0, lane; i < warp->count; i++) {    \
			lane = warp->active[i];                           \
			warp->reg[op->operand[0]][lane] = (result);       \
		}                                                         \
	}

DEFINE_OPERATION(op_mov, A)
DEFINE_OPERATION(op_cvt, extend(op, A))
DEFINE_OPERATION(op_add, A + B)
DEFINE_OPERATION(op_sub, A - B)
DEFINE_OPERATION(op_neg, -A)
DEFINE_OPERATION(op_mul, (A * B))
DEFINE_OPERATION(op_mad, (A * B) + C)
DEFINE_OPERATION(op_mul_wide, extend(op, A) * extend(op, B))
DEFINE_OPERATION(op_min, rank(op, A) < rank(op, B) ? A : B)
DEFINE_OPERATION(op_and, (A & B))
DEFINE_OPERATION(op_or, A | B)
DEFINE_OPERATION(op_xor, A ^ B)
DEFINE_OPERATION(op_shl, shift_left(A, B))
DEFINE_OPERATION(op_shr, shift_right(op, A, B))
DEFINE_OPERATION(op_bfi, insert(A, B, C, D))
DEFINE_OPERATION(op_selp, C & 1 ? A : B)
DEFINE_OPERATION(op_eq, rank(op, A) == rank(op, B))
DEFINE_OPERATION(op_ne, rank(op, A) != rank(op, B))
DEFINE_OPERATION(op_lt, rank(op, A) < rank(op, B))
DEFINE_OPERATION(op_le, rank(op, A) <= rank(op, B))
DEFINE_OPERATION(op_gt, rank(op, A) > rank(op, B))
DEFINE_OPERATION(op_ge, rank(op, A) >= rank(op, B))
DEFINE_OPERATION(op_fcvt, bits((double)(int64_t)A))
DEFINE_OPERATION(op_fadd, bits(real(A) + real(B)))
DEFINE_OPERATION(op_fsub, bits(real(A) - real(B)))
DEFINE_OPERATION(op_fmul, bits(real(A) * real(B)))

static void transfer(const struct instruction *op, struct warp *warp,
		     const uint64_t *base, uint64_t *value, bool store)
{
	struct launch *launch = warp->launch;
	uint64_t row = (base[warp->active[0]] + op->offset) / ROW_SIZE;
	bool scattered = false;

	for (unsigned int i = 0; i < warp->count; i++) {
		unsigned int lane = warp->active[i];
		uint64_t address = base[lane] + op->offset;
		uint64_t *word = launch->translate(address, sizeof(*word));

		if (!word || address % sizeof(*word)) {
			launch->fault = word ? PTX_MISALIGNED :
					       PTX_OUT_OF_BOUNDS;
			return;
		}
		scattered |= address / ROW_SIZE != row;
		if (store)
			*word = value[lane];
		else
			value[lane] = *word;
	}
	launch->scattered += scattered;
}

static void op_load(const struct instruction *op, struct warp *warp)
{
	transfer(op, warp, warp->reg[op->operand[1]], warp->reg[op->operand[0]],
		 false);
}

static void op_store(const struct instruction *op, struct warp *warp)
{
	transfer(op, warp, warp->reg[op->operand[0]], warp->reg[op->operand[1]],
		 true);
}

#define INTEGERS "s16 s32 s64 u16 u32 u64"
#define BITS "b16 b32 b64"

static const struct operation operations[] = {
	{ "bra", "", "l", NULL, false },
	{ "bra.uni", "", "l", NULL, false },
	{ "ret", "", "", NULL, false },
	{ "ld.param", "u32 u64", "rp", op_mov, false },
	{ "ld.global", "u64", "ra", op_load, false },
	{ "st.global", "u64", "av", op_store, false },
	{ "cvta.to.global", "u64", "rv", op_mov, false },
	{ "mov", INTEGERS " " BITS " f64", "rv", op_mov, false },
	{ "cvt.u16", INTEGERS, "rv", op_cvt, false },
	{ "cvt.u32", INTEGERS, "rv", op_cvt, false },
	{ "cvt.u64", INTEGERS, "rv", op_cvt, false },
	{ "add", INTEGERS, "rvv", op_add, false },
	{ "sub", INTEGERS, "rvv", op_sub, false },
	{ "neg", "s16 s32 s64", "rv", op_neg, false },
	{ "mul.lo", INTEGERS, "rvv", op_mul, false },
	{ "mad.lo", INTEGERS, "rvvv", op_mad, false },
	{ "mul.wide", "s32 u32", "rvv", op_mul_wide, false },
	{ "min", INTEGERS, "rvv", op_min, false },
	{ "and", BITS " pred", "rvv", op_and, false },
	{ "or", BITS " pred", "rvv", op_or, false },
	{ "xor", BITS " pred", "rvv", op_xor, false },
	{ "shl", BITS, "rvv", op_shl, false },
	{ "shr", INTEGERS, "rvv", op_shr, false },
	{ "bfi", "b32 b64", "rvvvv", op_bfi, false },
	{ "selp", BITS, "rvvr", op_selp, false },
	{ "setp.eq", INTEGERS, "rvv", op_eq, false },
	{ "setp.ne", INTEGERS, "rvv", op_ne, false },
	{ "setp.lt", INTEGERS, "rvv", op_lt, false },
	{ "setp.le", INTEGERS, "rvv", op_le, false },
	{ "setp.gt", INTEGERS, "rvv", op_gt, false },
	{ "setp.ge", INTEGERS, "rvv", op_ge, false },
	{ "cvt.rn.f64", "s64", "rv", op_fcvt, true },
	{ "add.rn", "f64", "rvv", op_fadd, true },
	{ "sub.rn", "f64", "rvv", op_fsub, true },
	{ "mul.rn", "f64", "rvv", op_fmul, true },
};

/* @suffix is what follows the stem: nothing, or a dot and a type. */
static bool takes(const struct operation *operation, const char *suffix)
{
	const char *type = operation->types;

	if (!*type || *suffix != '.')
		return !*type && !*suffix;
	while (*type) {
		size_t length = strcspn(type, " ");

		if (!strncmp(type, suffix + 1, length) && !suffix[1 + length])
			return true;
		type += length + !!type[length];
	}
	return false;
}

static unsigned int width_of(const char *suffix)
{
	if (strstr(suffix, "16"))
		return 16;
	return strstr(suffix, "32") ? 32 : 64;
}

bool ptx_decode(struct instruction *op, const char *mnemonic)
{
	for (size_t i = 0; i < ARRAY_SIZE(operations); i++) {
		const struct operation *known = &operations[i];
		size_t length = strlen(known->stem);

		if (strncmp(mnemonic, known->stem, length) != 0 ||
		    !takes(known, mnemonic + length))
			continue;
		op->operation = known;
		op->is_signed = !strncmp(mnemonic + length, ".s", 2);
		op->spare_bits = 64 - width_of(mnemonic + length);
		return true;
	}
	return false;
}
