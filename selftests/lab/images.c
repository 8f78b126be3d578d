// SPDX-License-Identifier: GPL-2.0-only
/* Every kind of image gives the right samples, and a bad one a clear error. */
#include <stdio.h>

#include <jpeglib.h>
#include <png.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "image/image.h"
#include "near.h"

#define LITERAL(text) ((struct bytes){ (uint8_t *)(text), sizeof(text) - 1 })
#define JPEG_SIDE 32
#define MUTANTS 40

static struct image read_bytes(struct bytes file)
{
	int fd = memfd_create("image", 0);
	char path[32];
	struct image image;

	if (write(fd, file.data, file.size) != (ssize_t)file.size)
		abort();
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	image = image_read(path);
	close(fd);
	image_to_8_bits(&image);
	image_remove_alpha(&image, true);
	image_choose_colours(&image, false);
	return image;
}

static bool decodes_to(struct bytes file, size_t width, size_t channels,
		       struct bytes samples)
{
	struct image image = read_bytes(file);
	bool good = image.width == width && image.channels == channels &&
		    image_size(&image) == samples.size &&
		    !memcmp(image.samples, samples.data, samples.size);

	free(image.samples);
	return good;
}

/* Returns the one line of error, "" if the file was read, or NULL otherwise. */
static const char *outcome(struct bytes file)
{
	static char text[512];
	int errors = memfd_create("errors", 0), status;
	pid_t child = fork();
	ssize_t size;

	if (!child) {
		dup2(errors, STDERR_FILENO);
		free(read_bytes(file).samples);
		_exit(0);
	}
	waitpid(child, &status, 0);
	size = pread(errors, text, sizeof(text) - 1, 0);
	close(errors);
	text[size > 0 ? size : 0] = '\0';
	if (!status && !size)
		return text;
	if (WIFEXITED(status) && WEXITSTATUS(status) == 1 &&
	    strstr(text, "lorenz-lab: /proc/self/fd/") == text &&
	    strchr(text, '\n') == text + size - 1)
		return text;
	ktap_note("status %#x: %s", status, text);
	return NULL;
}

static bool refused(struct bytes file, const char *words)
{
	const char *error = outcome(file);

	if (error && *error && strstr(error, words))
		return true;
	ktap_note("expected '%s', got '%s'", words, error ?: "a crash");
	return false;
}

struct png_case {
	const char *name;
	int colour_type, depth;
	/* The picture has this row of two pixels twice. */
	const char *row;
	struct bytes expected;
};

/* Without a row, the file ends where the pixels would begin. */
static struct bytes make_png(const struct png_case *kind, uint32_t side,
			     int interlace)
{
	static const png_color palette[] = { { 9, 9, 9 },
					     { 70, 70, 70 },
					     { 200, 100, 50 } };
	png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL,
						  NULL, NULL);
	png_infop info = png_create_info_struct(png);
	png_bytep rows[] = { (png_bytep)kind->row, (png_bytep)kind->row };
	struct bytes file;
	FILE *out = open_memstream((char **)&file.data, &file.size);

	png_init_io(png, out);
	png_set_IHDR(png, info, side, side, kind->depth, kind->colour_type,
		     interlace, 0, 0);
	if (kind->colour_type == PNG_COLOR_TYPE_PALETTE)
		png_set_PLTE(png, info, palette, ARRAY_SIZE(palette));
	/* Samples are taken as they are stored, whatever their gamma. */
	png_set_gAMA(png, info, 0.7);
	png_write_info(png, info);
	if (kind->row) {
		png_write_image(png, rows);
		png_write_end(png, NULL);
	} else {
		png_write_chunk(png, (png_const_bytep) "IDAT", NULL, 0);
	}
	png_destroy_write_struct(&png, &info);
	fclose(out);
	return file;
}

/* Every truncation must be refused; other damage may not be noticeable. */
static void test_damage(const char *name, struct bytes file)
{
	bool good = true;

	for (int i = 0; i < MUTANTS; i++) {
		size_t kept = i ? test_random_below(file.size) : file.size - 1;

		good &= refused((struct bytes){ file.data, kept }, "");
	}
	ktap_test(good, "a truncated %s is refused", name);

	good = true;
	for (int i = 0; i < MUTANTS; i++) {
		uint8_t *byte = &file.data[test_random_below(file.size)];
		uint8_t change = 1 << test_random_below(8);

		*byte ^= change;
		good &= outcome(file) != NULL;
		*byte ^= change;
	}
	ktap_test(good, "a damaged %s does no harm", name);
}

static void test_png(void)
{
	const struct png_case cases[] = {
		{ "1-bit grey", 0, 1, "\x40", LITERAL("\0\xff\0\xff") },
		{ "4-bit grey", 0, 4, "\x3c", LITERAL("\x33\xcc\x33\xcc") },
		{ "grey", 0, 8, "\x01\x80", LITERAL("\x01\x80\x01\x80") },
		{ "16-bit grey", 0, 16, "\x12\x00\xff\xff",
		  LITERAL("\x12\xff\x12\xff") },
		{ "grey palette", 3, 4, "\x01", LITERAL("\x09\x46\x09\x46") },
		{ "colour palette", 3, 2, "\x20",
		  LITERAL("\t\t\t\xc8\x64\x32\t\t\t\xc8\x64\x32") },
		{ "colour", 2, 8, "abcdef", LITERAL("abcdefabcdef") },
		{ "16-bit colour", 2, 16, "aabbccddeeff",
		  LITERAL("abcdefabcdef") },
		{ "grey and alpha", 4, 8, "\0\0\0\x80",
		  LITERAL("\xff\x7f\xff\x7f") },
		{ "colour and alpha", 6, 8, "xyz\xffxyz\0",
		  LITERAL("xyz\xff\xff\xffxyz\xff\xff\xff") },
	};
	const struct png_case header = { .depth = 8 };
	struct bytes file;

	for (size_t i = 0; i < 2 * ARRAY_SIZE(cases); i++) {
		const struct png_case *kind = &cases[i / 2];

		file = make_png(kind, 2, i % 2);
		ktap_test(decodes_to(file, 2, kind->expected.size / 4,
				     kind->expected),
			  "PNG, %s%s", kind->name, i % 2 ? ", interlaced" : "");
		free(file.data);
	}

	file = make_png(&cases[5], 2, 0);
	test_damage("PNG", file);
	/* The last chunk takes 12 bytes, and this is the pixels' checksum. */
	file.data[file.size - 13] ^= 1;
	ktap_test(refused(file, "damaged PNG: IDAT: CRC error"),
		  "a PNG's checksums count");
	free(file.data);

	file = make_png(&header, 9000, 0);
	ktap_test(refused(file, "9000 x 9000 pixels is too large"),
		  "an oversized PNG is refused before its pixels");
	free(file.data);
}

static uint8_t gradient(size_t i, size_t channels)
{
	return 3 * (i / channels % JPEG_SIDE) + 40 * (i % channels) +
	       2 * (i / channels / JPEG_SIDE);
}

static struct bytes make_jpeg(J_COLOR_SPACE space, int channels,
			      bool progressive)
{
	struct jpeg_error_mgr errors;
	struct jpeg_compress_struct jpeg = { .err = jpeg_std_error(&errors) };
	uint8_t samples[4 * JPEG_SIDE], *row = samples, *data = NULL;
	size_t row_size = channels * JPEG_SIDE;
	unsigned long size = 0;

	jpeg_create_compress(&jpeg);
	jpeg_mem_dest(&jpeg, &data, &size);
	jpeg.image_width = JPEG_SIDE;
	jpeg.image_height = JPEG_SIDE;
	jpeg.input_components = channels;
	jpeg.in_color_space = space;
	jpeg_set_defaults(&jpeg);
	jpeg_set_quality(&jpeg, 100, TRUE);
	if (progressive)
		jpeg_simple_progression(&jpeg);
	jpeg_start_compress(&jpeg, TRUE);
	for (size_t y = 0; y < JPEG_SIDE; y++) {
		for (size_t i = 0; i < row_size; i++)
			row[i] = gradient(y * row_size + i, channels);
		jpeg_write_scanlines(&jpeg, &row, 1);
	}
	jpeg_finish_compress(&jpeg);
	jpeg_destroy_compress(&jpeg);
	return (struct bytes){ data, size };
}

static void test_jpeg(void)
{
	struct bytes file;
	uint8_t *frame;

	for (int i = 0; i < 4; i++) {
		size_t channels = i % 2 ? 3 : 1;
		struct image image;
		bool good;

		file = make_jpeg(i % 2 ? JCS_RGB : JCS_GRAYSCALE, channels,
				 i / 2);
		image = read_bytes(file);
		good = image.width == JPEG_SIDE && image.height == JPEG_SIDE &&
		       image.channels == channels;
		for (size_t n = 0; good && n < image_size(&image); n++)
			good = near(image.samples[n], gradient(n, channels), 3);
		ktap_test(good, "JPEG, %s%s", i % 2 ? "colour" : "grey",
			  i / 2 ? ", progressive" : "");
		free(image.samples);
		free(file.data);
	}

	file = make_jpeg(JCS_RGB, 3, false);
	test_damage("JPEG", file);
	frame = memmem(file.data, file.size, "\xff\xc0", 2);
	memset(frame + 5, 0x80, 4);
	ktap_test(refused(file, "32896 x 32896 pixels is too large"),
		  "an oversized JPEG is refused");
	free(file.data);

	file = make_jpeg(JCS_CMYK, 4, false);
	ktap_test(refused(file, "save it as RGB"), "so is one in CMYK");
	free(file.data);
}

static void test_pnm(void)
{
	const struct {
		const char *name;
		struct bytes file;
	} good[] = {
		{ "binary", LITERAL("P5 2 1 255\n\n\xff") },
		{ "comments", LITERAL("P5#a\n2#b\r\n 1\n# c\n255\n\n\xff") },
		{ "CRLF", LITERAL("P5\r\n2 1\r\n255\r\n\n\xff") },
		{ "CR", LITERAL("P5\r2 1\r255\r\n\xff") },
		{ "16 bits", LITERAL("P5 2 1 65535\n\x0a\x00\xff\xff") },
		{ "10 bits", LITERAL("P5 2 1 1023\n\x00\x28\x03\xff") },
		{ "text", LITERAL("P2\n2 1\n51\n2\t51\r\n# end\n") },
		{ "no last line end", LITERAL("P2 2 1 255 10 255") },
		{ "colourless PPM", LITERAL("P3 2 1 51 2 2 2 51 51 51\n") },
	};
	const struct {
		struct bytes file;
		const char *error;
	} bad[] = {
		{ LITERAL(""), "the file is empty" },
		{ LITERAL("RIFF"),
		  "not a PNG, JPEG, TIFF, BMP, GIF, PBM, PGM or PPM image" },
		{ LITERAL("\xef\xbb\xbfP2 1 1 1 1"), "byte-order mark" },
		{ LITERAL("P5 0 1 255\n"), "it has no pixels" },
		{ LITERAL("P5 32769 1 255\n"), "the limits are 32768 a side" },
		{ LITERAL("P5 18446744073709551617 1 255\nx"), "too large" },
		{ LITERAL("P5 -1 1 255\nx"), "expected a whole number" },
		{ LITERAL("P2 1 1 255 1.5"), "expected a whole number" },
		{ LITERAL("P1 2 1 02"), "expected 0 or 1" },
		{ LITERAL("P4 9 1\nx"), "ends early" },
		{ LITERAL("P5 1 1 0\n\0"), "must be 1 to 65535" },
		{ LITERAL("P5 1 1 15\n\x10"), "above the maximum" },
		{ LITERAL("P5 1 1 255\nxy"), "more samples than the header" },
	};
	char colour[] = "P6 2 1 255\nabcdef";

	for (size_t i = 0; i < ARRAY_SIZE(good); i++)
		ktap_test(decodes_to(good[i].file, 2, 1, LITERAL("\n\xff")),
			  "PGM, %s", good[i].name);
	ktap_test(decodes_to(LITERAL(colour), 2, 3, LITERAL("abcdef")), "PPM");
	ktap_test(decodes_to(LITERAL("P1 3 1 #a\n10 1"), 3, 1,
			     LITERAL("\0\xff\0")),
		  "PBM as text");
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		ktap_test(refused(bad[i].file, bad[i].error), "refused: %s",
			  bad[i].error);
	test_damage("PPM", LITERAL(colour));
}

static void test_depths(void)
{
	const struct {
		const char *name;
		struct bytes file, samples;
	} cases[] = {
		{ "8 bits in 16", LITERAL("P2 3 1 65535 0 17 255"),
		  LITERAL("\0\x11\xff") },
		{ "10 bits in 16", LITERAL("P2 3 1 65535 3 4 256"),
		  LITERAL("\0\x01\x40") },
		{ "12 bits in 16", LITERAL("P2 3 1 65535 15 16 4095"),
		  LITERAL("\0\x01\xff") },
		{ "14 bits in 16", LITERAL("P2 3 1 65535 63 64 4096"),
		  LITERAL("\0\x01\x40") },
		{ "all 16 bits", LITERAL("P2 3 1 65535 255 256 65280"),
		  LITERAL("\0\x01\xff") },
		{ "a white of 999", LITERAL("P2 3 1 999 3 500 999"),
		  LITERAL("\0\x80\xff") },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		ktap_test(decodes_to(cases[i].file, 3, 1, cases[i].samples),
			  "cut to 8 bits: %s", cases[i].name);
}

static void test_black_and_white(void)
{
	struct image image = { 5, 1, 1, (uint8_t[]){ 20, 40, 200, 220, 35 },
			       255 };
	struct image small = image_black_and_white(&image, 3);

	ktap_test(small.width == 3 && small.height == 1 &&
			  !memcmp(small.samples, "\0\xff\0", 3),
		  "reduction to black and white");
	free(small.samples);
}

int main(void)
{
	test_png();
	test_jpeg();
	test_pnm();
	test_depths();
	test_black_and_white();
	return ktap_finish();
}
