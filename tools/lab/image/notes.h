/* SPDX-License-Identifier: GPL-2.0-only */
/* What reading changed in a picture, as sentences for the user. */
#ifndef LAB_NOTES_H
#define LAB_NOTES_H

#include <stddef.h>

#include "basics.h"

#define MAX_NOTES 12
#define NOTE_SIZE 160

/* Zero it first. */
struct notes {
	char text[MAX_NOTES][NOTE_SIZE];
	size_t count;
};

/* A sentence that is there already is not repeated. */
void notes_add(struct notes *notes, const char *format, ...) PRINTF_LIKE(2);

/* On standard error. */
void notes_tell(const struct notes *notes, const char *path);

#endif
