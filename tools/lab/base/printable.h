/* SPDX-License-Identifier: GPL-2.0-only */
/* A user's text, made safe to show. */
#ifndef LAB_PRINTABLE_H
#define LAB_PRINTABLE_H

/* A copy in valid UTF-8, with \xNN for each byte that cannot be shown. */
char *printable(const char *text);

#endif
