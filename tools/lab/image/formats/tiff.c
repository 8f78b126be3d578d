// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reads TIFF with libtiff. Its one-call reader cuts samples to 8 bits and
 * multiplies them by alpha, so it serves only for other colour spaces.
 */
#include <errno.h>
#include <sys/mman.h>
#include <tiffio.h>

#include "image/image.h"

#define MAX_BITS 16

struct reader {
	const char *path;
	TIFF *tiff;
	uint32_t width, height;
	uint16_t bits, samples, photometric, planar;
	/* A pixel has this many samples of colour, then one of this extra kind. */
	uint16_t colours, extra;
	uint16_t *palette[3];
	unsigned int palette_shift;
};

/* A block is a strip or a tile. */
struct block {
	size_t x, y, width, height, plane, row_size;
	uint8_t *data;
};

/* This keeps libtiff's first error. It is global, as libtiff's handlers are. */
static char complaint[200];

static __attribute__((__format__(printf, 2, 0))) void keep_error(
	const char *module, const char *format, va_list args)
{
	if (!*complaint)
		vsnprintf(complaint, sizeof(complaint), format, args);
}

/* Most warnings are about tags, but libjpeg warns when it makes up pixels. */
static __attribute__((__format__(printf, 2, 0))) void keep_warning(
	const char *module, const char *format, va_list args)
{
	if (module && !strcmp(module, "JPEGLib"))
		keep_error(module, format, args);
}

static NORETURN void fail(const struct reader *reader, const char *why)
{
	die("%s: damaged or unsupported TIFF: %s", reader->path,
	    *why ? why : "its pixels cannot be read");
}

/* The file may have been a pipe, and libtiff has to seek. */
static void open_copy(struct reader *reader, struct bytes file)
{
	int fd = memfd_create("tiff", MFD_CLOEXEC);

	if (fd < 0 || pwrite(fd, file.data, file.size, 0) != (ssize_t)file.size)
		die("%s: cannot hold it in memory: %s", reader->path,
		    strerror(errno));
	TIFFSetErrorHandler(keep_error);
	TIFFSetWarningHandler(keep_warning);
	*complaint = '\0';
	reader->tiff = TIFFFdOpen(fd, "the file", "r");
	if (!reader->tiff)
		fail(reader, complaint);
}

static void read_palette(struct reader *reader)
{
	uint16_t **palette = reader->palette;

	if (!TIFFGetField(reader->tiff, TIFFTAG_COLORMAP, &palette[0],
			  &palette[1], &palette[2]))
		fail(reader, "it lacks its palette");
	/* Entries should have 16 bits, but old programs wrote 8. */
	for (size_t i = 0; i < (size_t)1 << reader->bits; i++)
		if ((palette[0][i] | palette[1][i] | palette[2][i]) > UINT8_MAX)
			reader->palette_shift = 8;
}

static void read_tags(struct reader *reader, struct image *image)
{
	uint16_t format, compression, orientation, extras, *extra;
	TIFF *tiff = reader->tiff;

	TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &reader->width);
	TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &reader->height);
	TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &reader->bits);
	TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &reader->samples);
	TIFFGetFieldDefaulted(tiff, TIFFTAG_PLANARCONFIG, &reader->planar);
	TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &format);
	TIFFGetFieldDefaulted(tiff, TIFFTAG_COMPRESSION, &compression);
	TIFFGetFieldDefaulted(tiff, TIFFTAG_ORIENTATION, &orientation);
	TIFFGetFieldDefaulted(tiff, TIFFTAG_EXTRASAMPLES, &extras, &extra);
	if (!TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &reader->photometric))
		reader->photometric = reader->samples < 3 ?
					      PHOTOMETRIC_MINISBLACK :
					      PHOTOMETRIC_RGB;

	image_check_size(reader->path, reader->width, reader->height);
	if (!reader->bits || reader->bits > MAX_BITS ||
	    (format != SAMPLEFORMAT_UINT && format != SAMPLEFORMAT_VOID))
		fail(reader,
		     "save it with unsigned whole samples of at most 16 bits");
	reader->colours = reader->photometric == PHOTOMETRIC_RGB ? 3 : 1;
	if (reader->samples < reader->colours)
		fail(reader, "it has too few channels");
	if (extras && reader->samples > reader->colours)
		reader->extra = extra[0];

	image->orientation = orientation;
	image->lossy = compression == COMPRESSION_JPEG ||
		       compression == COMPRESSION_OJPEG;
	image->had_palette = reader->photometric == PHOTOMETRIC_PALETTE;
	if (image->had_palette)
		read_palette(reader);
	if (!TIFFLastDirectory(tiff))
		image_note_loss(image, FIRST_PICTURE_NOTE);
}

static bool has_alpha(const struct reader *reader)
{
	return reader->extra == EXTRASAMPLE_ASSOCALPHA ||
	       reader->extra == EXTRASAMPLE_UNASSALPHA;
}

static void put_sample(const struct reader *reader, struct image *image,
		       size_t pixel, size_t channel, unsigned int value)
{
	size_t first = pixel * image->channels;

	if (channel == reader->colours && has_alpha(reader))
		image_set(image, first + image->channels - 1,
			  value * image->max / ((1U << reader->bits) - 1));
	else if (channel >= reader->colours)
		return;
	else if (image->had_palette)
		for (size_t c = 0; c < 3; c++)
			image_set(image, first + c,
				  reader->palette[c][value] >>
					  reader->palette_shift);
	else if (reader->photometric == PHOTOMETRIC_MINISWHITE)
		image_set(image, first, image->max - value);
	else
		image_set(image, first + channel, value);
}

static void read_block(const struct reader *reader, struct image *image,
		       const struct block *block)
{
	size_t samples = reader->planar == PLANARCONFIG_CONTIG ?
				 reader->samples :
				 1;
	size_t columns = min_size(block->width, reader->width - block->x);
	size_t rows = min_size(block->height, reader->height - block->y);
	TIFF *tiff = reader->tiff;
	tmsize_t size;

	if (TIFFIsTiled(tiff))
		size = TIFFReadTile(tiff, block->data, block->x, block->y, 0,
				    block->plane);
	else
		size = TIFFReadEncodedStrip(
			tiff, TIFFComputeStrip(tiff, block->y, block->plane),
			block->data, -1);
	if (size < (tmsize_t)(rows * block->row_size) || *complaint)
		fail(reader, complaint);

	for (size_t y = 0; y < rows; y++) {
		const uint8_t *row = block->data + y * block->row_size;
		size_t first = (block->y + y) * reader->width + block->x;

		/* libtiff gives 16 bits in this machine's order. */
		for (size_t i = 0; i < columns * samples; i++)
			put_sample(reader, image, first + i / samples,
				   block->plane + i % samples,
				   reader->bits == 16 ?
					   ((const uint16_t *)row)[i] :
					   packed_sample(row, i, reader->bits));
	}
}

static struct block first_block(const struct reader *reader)
{
	uint32_t width = reader->width, height = 0;
	TIFF *tiff = reader->tiff;
	uint64_t size, row_size;

	if (TIFFIsTiled(tiff)) {
		TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &width);
		TIFFGetField(tiff, TIFFTAG_TILELENGTH, &height);
		size = TIFFTileSize64(tiff);
		row_size = TIFFTileRowSize64(tiff);
	} else {
		TIFFGetFieldDefaulted(tiff, TIFFTAG_ROWSPERSTRIP, &height);
		size = TIFFStripSize64(tiff);
		row_size = TIFFScanlineSize64(tiff);
	}
	if (!width || !height || !size || size > MAX_IMAGE_FILE_SIZE)
		fail(reader, "its strips or tiles are empty or too large");
	return (struct block){ .width = width,
			       .height = height,
			       .row_size = row_size,
			       .data = allocate(size, 1) };
}

/* The lab's pictures, like PNG's, have colours not multiplied by alpha. */
static void divide_by_alpha(struct image *image)
{
	size_t colours = image_colours(image);

	for (size_t i = 0; i < image_samples(image); i += image->channels) {
		size_t alpha = image_get(image, i + colours);

		for (size_t c = i; alpha && c < i + colours; c++) {
			size_t value = min_size(image_get(image, c), alpha);

			image_set(image, c,
				  (value * image->max + alpha / 2) / alpha);
		}
	}
	image_note(
		image,
		"Its colours were stored multiplied by alpha, which was undone.");
}

static void read_as_stored(const struct reader *reader, struct image *image)
{
	size_t wanted = reader->colours + has_alpha(reader);
	size_t planes = reader->planar == PLANARCONFIG_CONTIG ? 1 : wanted;
	struct block b = first_block(reader);

	if (image->had_palette)
		image_allocate(image, reader->width, reader->height,
			       3 + has_alpha(reader), UINT8_MAX);
	else
		image_allocate(image, reader->width, reader->height, wanted,
			       (1U << reader->bits) - 1);
	for (b.plane = 0; b.plane < planes; b.plane++)
		for (b.y = 0; b.y < reader->height; b.y += b.height)
			for (b.x = 0; b.x < reader->width; b.x += b.width)
				read_block(reader, image, &b);
	free(b.data);

	if (reader->extra == EXTRASAMPLE_ASSOCALPHA)
		divide_by_alpha(image);
	if (reader->samples > wanted)
		image_note_loss(
			image,
			"Its channels that are neither colour nor alpha were left out.");
}

static void read_converted(const struct reader *reader, struct image *image)
{
	size_t pixels = (size_t)reader->width * reader->height;
	uint32_t *packed = allocate(pixels, sizeof(*packed));

	/* Asking for the file's own orientation leaves the pixels in place. */
	if (!TIFFReadRGBAImageOriented(reader->tiff, reader->width,
				       reader->height, packed,
				       image->orientation, true) ||
	    *complaint)
		fail(reader, complaint);
	image_allocate(image, reader->width, reader->height, 3, UINT8_MAX);
	for (size_t i = 0; i < pixels; i++) {
		image->samples[3 * i] = TIFFGetR(packed[i]);
		image->samples[3 * i + 1] = TIFFGetG(packed[i]);
		image->samples[3 * i + 2] = TIFFGetB(packed[i]);
	}
	free(packed);
	image_note(image,
		   "It was converted to 8-bit RGB from another colour space.");
}

void decode_tiff(struct image *image, const char *path, struct bytes file)
{
	struct reader reader = { .path = path };

	open_copy(&reader, file);
	read_tags(&reader, image);
	/* Errors so far were in tags that libtiff could do without. */
	*complaint = '\0';
	switch (reader.photometric) {
	case PHOTOMETRIC_MINISWHITE:
	case PHOTOMETRIC_MINISBLACK:
	case PHOTOMETRIC_RGB:
	case PHOTOMETRIC_PALETTE:
		read_as_stored(&reader, image);
		break;
	default:
		read_converted(&reader, image);
	}
	TIFFClose(reader.tiff);
}
