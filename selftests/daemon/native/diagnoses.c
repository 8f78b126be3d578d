// SPDX-License-Identifier: GPL-2.0-only
/* Each reason why the kernel route can fail, on a made-up /proc and /sys. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>

#include "kernel/kernel.h"
#include "ktap.h"
#include "lorenz.h"

#define NOT_LOCKED_DOWN "[none] integrity confidentiality"
#define LOCKED_DOWN "none [integrity] confidentiality"

struct scenario {
	const char *name;
	int socket_error, bind_error;
	const char *restriction, *sig_enforce, *lockdown;
	bool installed, loaded;
	int expected;
	const char *cause, *cure;
};

static const struct scenario scenarios[] = {
	{ "no AF_ALG", .socket_error = EAFNOSUPPORT, .expected = -EAFNOSUPPORT,
	  "no AF_ALG", "CONFIG_CRYPTO_USER_API_SKCIPHER" },
	{ "no AF_ALG, whatever restriction 1 would do",
	  .socket_error = EAFNOSUPPORT, .restriction = "1",
	  .expected = -EAFNOSUPPORT, "no AF_ALG", "modprobe algif_skcipher" },
	{ "a sandbox", .socket_error = EPERM, .expected = -EPERM, "sandbox",
	  "allow that address family" },
	{ "no descriptors", .socket_error = EMFILE, .expected = -EMFILE,
	  "AF_ALG socket", "open files" },
	{ "restriction 2", .socket_error = EAFNOSUPPORT, .restriction = "2",
	  .expected = -EPERM, "crypto.af_alg_restrict", "security setting" },
	{ "restriction 1", .bind_error = ENOENT, .loaded = true,
	  .restriction = "1", .expected = -EPERM, "crypto.af_alg_restrict",
	  "set it to 0" },
	{ "not loaded, under restriction 0", .bind_error = ENOENT,
	  .installed = true, .restriction = "0", .sig_enforce = "N",
	  .lockdown = NOT_LOCKED_DOWN, .expected = -ENOENT, "not loaded",
	  "run 'modprobe lorenz'" },
	{ "not installed, so not rejected", .bind_error = ENOENT,
	  .sig_enforce = "Y", .expected = -ENOENT, "nor installed",
	  "lorenz-dkms" },
	{ "signatures enforced", .bind_error = ENOENT, .installed = true,
	  .sig_enforce = "Y", .expected = -EKEYREJECTED, "only signed modules",
	  "mokutil" },
	{ "lockdown", .bind_error = ENOENT, .installed = true,
	  .sig_enforce = "N", .lockdown = LOCKED_DOWN,
	  .expected = -EKEYREJECTED, "only signed modules", "mokutil" },
	{ "loaded, without the algorithm", .bind_error = ENOENT,
	  .installed = true, .loaded = true, .lockdown = LOCKED_DOWN,
	  .expected = -ENOENT, "does not find plorenz", "dmesg" },
};

/* With no @line, makes sure that the file is not there. */
static void put_file(const char *root, const char *name, const char *line)
{
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "%s/%s", root, name);
	remove(path);
	if (!line)
		return;
	for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';
		mkdir(path, 0755);
		*slash = '/';
	}
	file = fopen(path, "we");
	if (!file || fprintf(file, "%s\n", line) < 0 || fclose(file)) {
		perror(path);
		exit(EXIT_FAILURE);
	}
}

static void stage(const char *root, const struct scenario *scenario)
{
	struct utsname system;
	char modules[128];

	uname(&system);
	snprintf(modules, sizeof(modules), "lib/modules/%s/modules.dep",
		 system.release);
	put_file(root, modules,
		 scenario->installed ?
			 "kernel/other.ko:\nupdates/dkms/lorenz.ko.xz:" :
			 "kernel/not-lorenz.ko:");
	put_file(root, "sys/module/lorenz/initstate",
		 scenario->loaded ? "live" : NULL);
	put_file(root, "proc/sys/crypto/af_alg_restrict",
		 scenario->restriction);
	put_file(root, "sys/module/module/parameters/sig_enforce",
		 scenario->sig_enforce);
	put_file(root, "sys/kernel/security/lockdown", scenario->lockdown);
}

int main(int argc, char **argv)
{
	const char *root = argv[1];

	if (argc != 2) {
		fputs("Usage: diagnoses WORK_DIR\n", stderr);
		return EXIT_FAILURE;
	}
	for (size_t i = 0; i < ARRAY_SIZE(scenarios); i++) {
		const struct scenario *s = &scenarios[i];
		int err;

		stage(root, s);
		err = s->socket_error ?
			      lz_diagnose_socket(root, s->socket_error) :
			      lz_diagnose_bind(root, "plorenz", s->bind_error);
		if (!ktap_test(err == s->expected &&
				       strstr(lorenz_error(), s->cause) &&
				       strstr(lorenz_error(), s->cure),
			       "%s", s->name))
			ktap_note("%d: %s", err, lorenz_error());
	}
	return ktap_finish();
}
