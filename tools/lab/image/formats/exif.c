// SPDX-License-Identifier: GPL-2.0-only
#include <libexif/exif-data.h>
#include <stdlib.h>
#include <string.h>

#include "base/errors.h"
#include "base/memory.h"
#include "image/formats/exif.h"

unsigned int exif_orientation(const uint8_t *data, size_t size)
{
	uint8_t *whole = allocate(sizeof(EXIF_PREFIX) + size, 1);
	unsigned int orientation = 0;
	ExifEntry *entry;
	ExifData *exif;

	memcpy(mempcpy(whole, EXIF_PREFIX, sizeof(EXIF_PREFIX)), data, size);
	exif = exif_data_new_from_data(whole, sizeof(EXIF_PREFIX) + size);
	if (!exif)
		die("out of memory");
	/* The second directory describes the thumbnail. */
	entry = exif_content_get_entry(exif->ifd[EXIF_IFD_0],
				       EXIF_TAG_ORIENTATION);
	if (entry && entry->format == EXIF_FORMAT_SHORT && entry->size >= 2)
		orientation = exif_get_short(entry->data,
					     exif_data_get_byte_order(exif));
	exif_data_unref(exif);
	free(whole);
	return orientation;
}
