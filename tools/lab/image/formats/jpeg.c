// SPDX-License-Identifier: GPL-2.0-only
/* Reads JPEG with libjpeg, and the EXIF orientation of a JPEG or a PNG. */
#include <libexif/exif-data.h>
#include <stdio.h>

#include <jpeglib.h>
#include <jerror.h>

#include "image/image.h"

/* Real files have about ten scans, and each may cost a pass over the pixels. */
#define MAX_SCANS 500

#define EXIF_MARKER (JPEG_APP0 + 1)
/* JPEG puts this, with its closing zero, before the data; PNG does not. */
#define EXIF_PREFIX "Exif\0"

struct source {
	const char *path;
	struct bytes file;
};

static NORETURN void fail(j_common_ptr jpeg)
{
	const struct source *source = jpeg->client_data;
	char why[JMSG_LENGTH_MAX];

	jpeg->err->format_message(jpeg, why);
	die("%s: damaged or unsupported JPEG: %s", source->path, why);
}

/*
 * Stray bytes between the headers hold no pixels. Among the pixels they may be
 * what a decoder that lost its place left unread, so only zeros pass there.
 */
static bool skipped_padding(j_decompress_ptr jpeg, struct bytes file)
{
	size_t end = file.size - jpeg->src->bytes_in_buffer;
	size_t skipped = jpeg->err->msg_parm.i[0];

	if (!jpeg->input_scan_number)
		return true;
	for (size_t back = 1; back <= skipped; back++)
		if (back > end || file.data[end - back])
			return false;
	return true;
}

static bool is_harmless(j_common_ptr jpeg, struct bytes file)
{
	switch (jpeg->err->msg_code) {
	case JWRN_ADOBE_XFORM:
	case JWRN_JFIF_MAJOR:
	case JWRN_NOT_SEQUENTIAL:
		return true;
	case JWRN_EXTRANEOUS_DATA:
		return skipped_padding((j_decompress_ptr)jpeg, file);
	default:
		return false;
	}
}

/* libjpeg only warns of damaged data, and makes up the pixels that it lacks. */
static void judge_warning(j_common_ptr jpeg, int level)
{
	const struct source *source = jpeg->client_data;

	if (level < 0 && !is_harmless(jpeg, source->file))
		fail(jpeg);
}

static void limit_scans(j_common_ptr jpeg)
{
	const struct source *source = jpeg->client_data;

	if (((j_decompress_ptr)jpeg)->input_scan_number > MAX_SCANS)
		die("%s: a JPEG may have at most %d scans", source->path,
		    MAX_SCANS);
}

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
	/* Only the first directory counts: the second is the thumbnail's. */
	entry = exif_content_get_entry(exif->ifd[EXIF_IFD_0],
				       EXIF_TAG_ORIENTATION);
	if (entry && entry->format == EXIF_FORMAT_SHORT && entry->size >= 2)
		orientation = exif_get_short(entry->data,
					     exif_data_get_byte_order(exif));
	exif_data_unref(exif);
	free(whole);
	return orientation;
}

static unsigned int find_orientation(jpeg_saved_marker_ptr marker)
{
	const size_t prefix = sizeof(EXIF_PREFIX);

	for (; marker; marker = marker->next)
		if (marker->data_length > prefix &&
		    !memcmp(marker->data, EXIF_PREFIX, prefix))
			return exif_orientation(marker->data + prefix,
						marker->data_length - prefix);
	return 0;
}

void decode_jpeg(struct image *image, const char *path, struct bytes file)
{
	struct jpeg_progress_mgr monitor = { .progress_monitor = limit_scans };
	struct source source = { path, file };
	struct jpeg_decompress_struct jpeg = { .client_data = &source };
	struct jpeg_error_mgr errors;

	jpeg.err = jpeg_std_error(&errors);
	errors.error_exit = fail;
	errors.emit_message = judge_warning;
	jpeg_create_decompress(&jpeg);
	jpeg.progress = &monitor;
	jpeg_mem_src(&jpeg, file.data, file.size);
	jpeg_save_markers(&jpeg, EXIF_MARKER, UINT16_MAX);
	jpeg_read_header(&jpeg, TRUE);
	image_check_size(path, jpeg.image_width, jpeg.image_height);
	if (jpeg.out_color_space != JCS_GRAYSCALE &&
	    jpeg.out_color_space != JCS_RGB)
		die("%s: this JPEG is in CMYK or another colour space for print: save it as RGB",
		    path);
	image->orientation = find_orientation(jpeg.marker_list);
	image->lossy = true;

	jpeg_start_decompress(&jpeg);
	image_allocate(image, jpeg.output_width, jpeg.output_height,
		       jpeg.output_components, UINT8_MAX);
	for (size_t y = 0; y < image->height; y++) {
		JSAMPROW row = image->samples + image_at(image, 0, y);

		jpeg_read_scanlines(&jpeg, &row, 1);
	}
	jpeg_finish_decompress(&jpeg);
	if (memmem(jpeg.src->next_input_byte, jpeg.src->bytes_in_buffer,
		   "\xff\xd8\xff", 3))
		image_note_loss(image, FIRST_PICTURE_NOTE);
	jpeg_destroy_decompress(&jpeg);
}
