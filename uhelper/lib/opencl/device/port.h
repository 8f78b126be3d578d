/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the cipher core needs from its host, in OpenCL C. */
#ifndef LZ_PORT_H
#define LZ_PORT_H

#pragma OPENCL EXTENSION cl_khr_fp64 : enable
/* OpenCL fuses unless it is told not to. */
#pragma OPENCL FP_CONTRACT OFF

typedef uchar u8;
typedef uint u32;
typedef ulong u64;
typedef int s32;
typedef long s64;

#define LZ_INLINE static inline __attribute__((__always_inline__))
#define LZ_GLOBAL __global

#endif
