/* SPDX-License-Identifier: GPL-2.0-only */
/* Unicode's two ways to spell an accented letter. */
#ifndef CLI_NORMALIZE_H
#define CLI_NORMALIZE_H

#include "secret.h"

enum normal_form {
	FORM_NFC, /* as one character, which most keyboards send */
	FORM_NFD, /* as a letter and then its accent */
};

/* Allocates @result. @password is valid UTF-8. */
enum status password_normalize(struct secret *result,
			       const struct secret *password,
			       enum normal_form form);

#endif
