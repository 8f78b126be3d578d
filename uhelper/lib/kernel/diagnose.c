// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Finds out why the way into the kernel is shut, and what would open it. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/utsname.h>

#include "kernel.h"

#define RESTRICT_SYSCTL "/proc/sys/crypto/af_alg_restrict"
#define OTHER_CURE "the cpu engine gives the same bytes"

static bool file_has(const char *root, const char *path, const char *text)
{
	char full[PATH_MAX], *line = NULL;
	bool found = false;
	size_t size = 0;
	FILE *file;

	snprintf(full, sizeof(full), "%s%s", root, path);
	file = fopen(full, "re");
	if (!file)
		return false;
	while (!found && getline(&line, &size, file) >= 0)
		found = strstr(line, text);
	free(line);
	fclose(file);
	return found;
}

static bool restricted(const char *root)
{
	return file_has(root, RESTRICT_SYSCTL, "") &&
	       !file_has(root, RESTRICT_SYSCTL, "0");
}

bool lz_module_loaded(const char *root)
{
	return file_has(root, "/sys/module/lorenz/initstate", "live");
}

static bool installed(const char *root, const char *release)
{
	char path[128];

	snprintf(path, sizeof(path), "/lib/modules/%s/modules.dep", release);
	return file_has(root, path, "/lorenz.ko");
}

static bool signatures_enforced(const char *root)
{
	static const char lockdown[] = "/sys/kernel/security/lockdown";

	return file_has(root, "/sys/module/module/parameters/sig_enforce",
			"Y") ||
	       file_has(root, lockdown, "[integrity]") ||
	       file_has(root, lockdown, "[confidentiality]");
}

static int explain_restriction(void)
{
	return lz_fail(
		-EPERM,
		"the sysctl crypto.af_alg_restrict keeps AF_ALG from this cipher. It is a security setting: an administrator can set it to 0, which opens every kernel algorithm to every user. dm-crypt is not affected, and " OTHER_CURE);
}

int lz_diagnose_restriction(const char *root)
{
	return restricted(root) ? explain_restriction() : 0;
}

int lz_diagnose_socket(const char *root, int error)
{
	/* Level 1 refuses only names; level 2 refuses the socket too. */
	if (file_has(root, RESTRICT_SYSCTL, "2"))
		return explain_restriction();
	if (error == EAFNOSUPPORT)
		return lz_fail(
			-EAFNOSUPPORT,
			"there is no AF_ALG here: run 'modprobe algif_skcipher' as root, or boot a kernel with CONFIG_CRYPTO_USER_API_SKCIPHER; " OTHER_CURE);
	if (error == EPERM || error == EACCES)
		return lz_fail(
			-EPERM,
			"a sandbox or security policy forbids AF_ALG sockets: allow that address family; " OTHER_CURE);
	return lz_fail(-error, "cannot open an AF_ALG socket: %s",
		       strerror(error));
}

int lz_diagnose_absent(const char *root)
{
	struct utsname system = { 0 };

	uname(&system);
	if (!installed(root, system.release))
		return lz_fail(
			-ENOENT,
			"the lorenz module is not loaded, nor installed for Linux %s: install lorenz-dkms, or build lorenz.ko with 'make module' and insmod it",
			system.release);
	/* Only the loader sees EKEYREJECTED, so this much is inferred. */
	if (signatures_enforced(root))
		return lz_fail(
			-EKEYREJECTED,
			"the lorenz module is installed but not loaded, and this kernel takes only signed modules: if 'modprobe lorenz' says that the key was rejected, sign the module and enrol the signature's key with 'mokutil --import'");
	return lz_fail(
		-ENOENT,
		"the lorenz module is not loaded: run 'modprobe lorenz' as root");
}

int lz_diagnose_bind(const char *root, const char *name, int error)
{
	if (restricted(root))
		return explain_restriction();
	if (error != ENOENT)
		return lz_fail(-error, "AF_ALG refused %s: %s", name,
			       strerror(error));
	if (!lz_module_loaded(root))
		return lz_diagnose_absent(root);
	return lz_fail(
		-ENOENT,
		"the lorenz module is loaded, but AF_ALG does not find %s: run 'modprobe algif_skcipher' as root, and look in dmesg for a failed self-test",
		name);
}
