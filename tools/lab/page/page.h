/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A command's results. If output_wanted() they go to index.html, results.json
 * and TABLES, and the summary to standard output too; if not, all go there.
 * All text is plain, and is escaped here.
 */
#ifndef LAB_PAGE_H
#define LAB_PAGE_H

#include "base/memory.h"
#include "page/table.h"

/* The HTML up to the title, with the style sheet. */
extern const char page_head[];

void page_begin(const char *command, const char *title);
void page_section(const char *title);

/* Lines end in a newline, the last too. */
void page_text(const char *format, ...) PRINTF_LIKE(1);

/* Both free @table. The second is for one that the page does not show. */
void page_table(struct table *table);
void page_data(struct table *table);

void page_picture(struct bytes png, const char *caption);

/* What follows goes to the top of the page. */
void page_summary(const char *title);
void page_finish(void);

#endif
