/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Why the way into the kernel is shut. Each diagnosis puts cause and cure in
 * lorenz_error(), and returns
 *
 *	-EAFNOSUPPORT	the kernel has no AF_ALG
 *	-EPERM		crypto.af_alg_restrict or a sandbox forbids it
 *	-EKEYREJECTED	the module's signature is not trusted
 *	-ENOENT		the module is not loaded, or lacks the algorithm
 *
 * or the error that it was given. /proc, /sys and /lib are read under @root,
 * which is "" for the running system.
 */
#ifndef LORENZ_DIAGNOSE_H
#define LORENZ_DIAGNOSE_H

#include <stdbool.h>

/* Only looks: unlike a bind, it never loads the module. */
bool lz_module_loaded(const char *root);

/* Only looks, too; 0 unless crypto.af_alg_restrict is in the way. */
int lz_diagnose_restriction(const char *root);

/* @error is the errno of socket(AF_ALG), or of bind() to @name. */
int lz_diagnose_socket(const char *root, int error);
int lz_diagnose_bind(const char *root, const char *name, int error);

/* For a module that is known not to be loaded. */
int lz_diagnose_absent(const char *root);

#endif
