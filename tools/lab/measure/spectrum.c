// SPDX-License-Identifier: GPL-2.0-only
/* Takes a picture's power spectrum with FFTW, and tests it for a peak. */
#include <complex.h>
#include <fftw3.h>

#include "measure/picture.h"

/* A power below this is only the transform's rounding error. */
#define LEAST_POWER 1e-12

#define MIN_FREQUENCIES 100

/* A product of powers is kept within this factor of 1, so that it cannot overflow. */
#define MOST_PRODUCT 1e200

struct totals {
	double count, sum, peak;
	/* The logarithms of the powers add up to log_sum + log(product). */
	double log_sum, product;
	double *weights;
};

/* Returns FFTW's layout, which has width / 2 + 1 complex numbers a row. */
static fftw_complex *transform(const struct image *restrict image,
			       size_t channel)
{
	size_t stride = 2 * (image->width / 2 + 1);
	size_t pixels = image->width * image->height;
	double *data = allocate(image->height * stride, sizeof(*data));
	fftw_plan plan = fftw_plan_dft_r2c_2d(image->height, image->width, data,
					      (fftw_complex *)data,
					      FFTW_ESTIMATE | FFTW_UNALIGNED);
	uint64_t sum = 0;
	double mean;

	if (!plan)
		die("FFTW has no plan for an image of this size");
	for (size_t i = 0; i < pixels; i++)
		sum += image_get(image, i * image->channels + channel);
	mean = (double)sum / pixels;
	for (size_t y = 0, at = channel; y < image->height; y++)
		for (size_t x = 0; x < image->width; x++, at += image->channels)
			data[y * stride + x] = image_get(image, at) - mean;
	fftw_execute(plan);
	fftw_destroy_plan(plan);
	return (fftw_complex *)data;
}

static size_t cell_of(size_t frequency, size_t size, size_t cells)
{
	return (frequency + size / 2) % size * cells / size;
}

static void add_power(struct totals *totals, double power)
{
	totals->count++;
	totals->sum += power;
	if (power > totals->peak)
		totals->peak = power;
	totals->product *= power;
	if (totals->product > MOST_PRODUCT ||
	    totals->product < 1 / MOST_PRODUCT) {
		totals->log_sum += log(totals->product);
		totals->product = 1;
	}
}

/* A real picture has the same power at opposite frequencies, so half are read. */
static void add_channel(struct spectrum *spectrum,
			struct totals *restrict totals,
			const struct image *image, size_t channel)
{
	size_t width = image->width, height = image->height;
	double scale = 12 / (image->max * (image->max + 2.0) * width * height);
	fftw_complex *half = transform(image, channel), *value = half;
	size_t *columns = allocate(width + 1, sizeof(*columns));

	for (size_t u = 0; u <= width; u++)
		columns[u] = cell_of(u, width, spectrum->columns);
	for (size_t v = 0; v < height; v++) {
		size_t row = cell_of(v, height, spectrum->rows) *
			     spectrum->columns;
		size_t opposite_row = cell_of(height - v, height,
					      spectrum->rows) *
				      spectrum->columns;

		for (size_t u = 0; u <= width / 2; u++, value++) {
			double power = scale * (creal(*value) * creal(*value) +
						cimag(*value) * cimag(*value));
			/* These two columns hold their own opposites. */
			bool edge = !u || 2 * u == width;

			if (!u && !v)
				continue;
			if (power < LEAST_POWER)
				power = LEAST_POWER;
			spectrum->cells[row + columns[u]] += power;
			totals->weights[row + columns[u]]++;
			if (!edge) {
				size_t cell = opposite_row + columns[width - u];

				spectrum->cells[cell] += power;
				totals->weights[cell]++;
			}
			/* Opposite cells are equal, so count only one. */
			if (!edge || (v && 2 * v < height))
				add_power(totals, power);
		}
	}
	free(columns);
	free(half);
}

struct spectrum spectrum_of(const struct image *image, size_t side)
{
	struct spectrum spectrum = {
		.flatness = NAN,
		.peak = NAN,
		.peak_p = NAN,
		.columns = min_size(image->width, side),
		.rows = min_size(image->height, side),
	};
	size_t cells = spectrum.columns * spectrum.rows;
	struct totals totals = { .product = 1,
				 .weights = allocate(cells, sizeof(double)) };
	double mean;

	spectrum.cells = allocate(cells, sizeof(double));
	for (size_t channel = 0; channel < image->channels; channel++)
		add_channel(&spectrum, &totals, image, channel);
	for (size_t i = 0; i < cells; i++)
		spectrum.cells[i] = 10 *
				    log10(fmax(spectrum.cells[i], LEAST_POWER) /
					  fmax(totals.weights[i], 1));
	free(totals.weights);

	if (totals.count < MIN_FREQUENCIES || totals.peak <= LEAST_POWER)
		return spectrum;
	mean = totals.sum / totals.count;
	totals.log_sum += log(totals.product);
	spectrum.flatness = exp(totals.log_sum / totals.count) / mean;
	spectrum.peak = totals.peak / mean;
	spectrum.peak_p = corrected_p(exp(-spectrum.peak), totals.count);
	return spectrum;
}
