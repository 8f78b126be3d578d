// SPDX-License-Identifier: GPL-2.0-only
/* Reads GIF with giflib, whose one-call reader would hold every frame. */
#include <gif_lib.h>

#include "image/image.h"

struct source {
	const char *path;
	struct bytes rest;
};

static NORETURN void fail(const struct source *source, const char *why)
{
	die("%s: damaged GIF: %s", source->path, why ?: "it cannot be read");
}

static void check(GifFileType *gif, int result)
{
	if (result != GIF_OK)
		fail(gif->UserData, GifErrorString(gif->Error));
}

static int take_bytes(GifFileType *gif, GifByteType *data, int size)
{
	struct source *source = gif->UserData;

	if ((size_t)size > source->rest.size)
		fail(source, "the file ends early");
	memcpy(data, source->rest.data, size);
	source->rest.data += size;
	source->rest.size -= size;
	return size;
}

/* Returns whether there is a frame. @control gets its transparent colour. */
static bool find_frame(GifFileType *gif, GraphicsControlBlock *control)
{
	GifRecordType type;
	GifByteType *block;
	int code;

	for (;;) {
		check(gif, DGifGetRecordType(gif, &type));
		if (type != EXTENSION_RECORD_TYPE)
			return type == IMAGE_DESC_RECORD_TYPE;
		check(gif, DGifGetExtension(gif, &code, &block));
		if (block && code == GRAPHICS_EXT_FUNC_CODE)
			check(gif,
			      DGifExtensionToGCB(block[0], block + 1, control));
		while (block)
			check(gif, DGifGetExtensionNext(gif, &block));
	}
}

static void read_row(GifFileType *gif, struct image *image, size_t y,
		     int transparent)
{
	const ColorMapObject *palette = gif->Image.ColorMap ?: gif->SColorMap;
	uint8_t *out = image->samples + image_at(image, 0, y);
	uint8_t *row = allocate(image->width, 1);

	check(gif, DGifGetLine(gif, row, image->width));
	for (size_t x = 0; x < image->width; x++) {
		if (!palette || row[x] >= palette->ColorCount)
			fail(gif->UserData, "a colour is not in the palette");
		out = mempcpy(out, &palette->Colors[row[x]], RGB);
		if (transparent != NO_TRANSPARENT_COLOR)
			*out++ = row[x] == transparent ? 0 : UINT8_MAX;
	}
	free(row);
}

void decode_gif(struct image *image, const char *path, struct bytes file)
{
	/* Each pass has a first row and a step. Interlacing uses the last four. */
	static const size_t passes[][2] = {
		{ 0, 1 }, { 0, 8 }, { 4, 8 }, { 2, 4 }, { 1, 2 }
	};
	GraphicsControlBlock control = { .TransparentColor =
						 NO_TRANSPARENT_COLOR };
	struct source source = { path, file };
	int error;
	GifFileType *gif = DGifOpen(&source, take_bytes, &error);
	const GifImageDesc *frame;

	if (!gif)
		fail(&source, GifErrorString(error));
	if (!find_frame(gif, &control))
		fail(&source, "it has no picture");
	check(gif, DGifGetImageDesc(gif));
	frame = &gif->Image;
	image_check_size(path, frame->Width, frame->Height);
	image->had_palette = true;
	image_allocate(image, frame->Width, frame->Height,
		       RGB + (control.TransparentColor != NO_TRANSPARENT_COLOR),
		       UINT8_MAX);
	for (size_t i = frame->Interlace;
	     i < (frame->Interlace ? ARRAY_SIZE(passes) : 1); i++)
		for (size_t y = passes[i][0]; y < image->height;
		     y += passes[i][1])
			read_row(gif, image, y, control.TransparentColor);

	if (frame->Width < gif->SWidth || frame->Height < gif->SHeight)
		image_note(image,
			   "The empty canvas around its picture was left out.");
	if (find_frame(gif, &control))
		image_note_loss(image, FIRST_PICTURE_NOTE);
	DGifCloseFile(gif, &error);
}
