// SPDX-License-Identifier: GPL-2.0-only
#include <locale.h>
#include <stdio.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

#include "base/memory.h"
#include "base/printable.h"

char *printable(const char *text)
{
	/* Without this locale, everything outside ASCII is escaped. */
	locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
	locale_t previous = uselocale(utf8);
	const char *end = text + strlen(text);
	char *copy = allocate(4 * (end - text) + 1, 1), *out = copy;

	while (text < end) {
		mbstate_t state = { 0 };
		wchar_t wide;
		ssize_t size = mbrtowc(&wide, text, end - text, &state);

		if (size > 0 && iswprint(wide)) {
			out = mempcpy(out, text, size);
			text += size;
		} else {
			out += sprintf(out, "\\x%02x", (uint8_t)*text++);
		}
	}
	uselocale(previous);
	if (utf8)
		freelocale(utf8);
	return copy;
}
