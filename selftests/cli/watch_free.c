// SPDX-License-Identifier: GPL-2.0-only
/* A library to preload, which aborts if freed memory holds the text in WIPED. */
#include <malloc.h>
#include <stdlib.h>
#include <string.h>

/* The block is never given back, which a short test can afford. */
void free(void *block)
{
	const char *text = getenv("WIPED");

	if (block && text &&
	    memmem(block, malloc_usable_size(block), text, strlen(text)))
		abort();
}
