// SPDX-License-Identifier: GPL-2.0-only
/* A picture, its ciphertext and noise. */
#include "base/random.h"
#include "commands/gallery/sections.h"
#include "commands/inputs.h"
#include "commands/report/sections.h"
#include "measure/stats.h"
#include "page/page.h"

void report_image(struct report *report)
{
	struct gallery *gallery = gallery_new(&report->image, &report->cipher,
					      TESTED_PICTURE, &report->keying);
	struct picture *tested = &gallery->pictures[TESTED_PICTURE];
	struct picture *noise = &gallery->pictures[RIVAL_PICTURE];
	const struct image *image = &report->image;
	struct family tests = { 0 };

	tested->title = "Cipher image";
	noise->title = "White noise";
	noise->image = image_like(image);
	random_fill(noise->image.samples, image_size(image));
	gallery_measure(gallery);

	page_section("Image");
	page_text(
		"The image has %zu x %zu %s pixels. Its samples are encrypted row by\n"
		"row, at 8 bits each, under %s and %s.\n"
		"The pictures, histograms and spectra are the paper's Figure 4.\n",
		image->width, image->height, image_kind(image),
		key_name(report->options), iv_name(report->options));
	put_gallery(gallery);

	family_add(&tests, histogram_p(&tested->stats));
	family_add(&tests, tested->stats.spectrum.peak_p);
	family_add(&tests, neighbours_p(&tested->stats));
	report_claim(report, "A cipher image looks like noise", "a figure",
		     verdict_of(&tests),
		     "histogram, spectrum and neighbours give p = %.2g",
		     family_p(&tests));
	gallery_free(gallery);
}
