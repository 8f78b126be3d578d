/* SPDX-License-Identifier: GPL-2.0-only */
/* How the page looks. */
#ifndef LAB_STYLE_H
#define LAB_STYLE_H

/* The HTML up to the title. */
extern const char page_head[];

#endif
