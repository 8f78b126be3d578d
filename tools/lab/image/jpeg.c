// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>

#include <jpeglib.h>
#include <jerror.h>

#include "base/errors.h"
#include "base/memory.h"
#include "image/decoders.h"

/* Real files have about ten; each one may cost a pass over all the pixels. */
#define MAX_SCANS 500

static NORETURN void fail(j_common_ptr jpeg)
{
	char why[JMSG_LENGTH_MAX];

	jpeg->err->format_message(jpeg, why);
	die("%s: damaged or unsupported JPEG: %s",
	    (const char *)jpeg->client_data, why);
}

/* libjpeg only warns of damaged data, and makes up the pixels that it lacks. */
static void fail_on_warning(j_common_ptr jpeg, int level)
{
	if (level < 0 && jpeg->err->msg_code != JWRN_JFIF_MAJOR)
		fail(jpeg);
}

static void limit_scans(j_common_ptr jpeg)
{
	if (((j_decompress_ptr)jpeg)->input_scan_number > MAX_SCANS)
		die("%s: a JPEG may have at most %d scans",
		    (const char *)jpeg->client_data, MAX_SCANS);
}

struct image decode_jpeg(const char *path, struct bytes file)
{
	struct jpeg_progress_mgr monitor = { .progress_monitor = limit_scans };
	struct jpeg_decompress_struct jpeg = { .client_data = (void *)path };
	struct jpeg_error_mgr errors;
	struct image image;

	jpeg.err = jpeg_std_error(&errors);
	errors.error_exit = fail;
	errors.emit_message = fail_on_warning;
	jpeg_create_decompress(&jpeg);
	jpeg.progress = &monitor;
	jpeg_mem_src(&jpeg, file.data, file.size);
	jpeg_read_header(&jpeg, TRUE);
	image_check_size(path, jpeg.image_width, jpeg.image_height);
	if (jpeg.out_color_space != JCS_GRAYSCALE &&
	    jpeg.out_color_space != JCS_RGB)
		die("%s: this JPEG is in CMYK or another colour space for print: save it as RGB",
		    path);

	jpeg_start_decompress(&jpeg);
	image = image_new(jpeg.output_width, jpeg.output_height,
			  jpeg.output_components);
	for (size_t y = 0; y < image.height; y++) {
		JSAMPROW row = image.samples + y * image.width * image.channels;

		jpeg_read_scanlines(&jpeg, &row, 1);
	}
	jpeg_finish_decompress(&jpeg);
	jpeg_destroy_decompress(&jpeg);
	return image;
}
