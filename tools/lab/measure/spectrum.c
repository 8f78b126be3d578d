// SPDX-License-Identifier: GPL-2.0-only
#include <complex.h>
#include <fftw3.h>
#include <math.h>
#include <stdlib.h>

#include "base/errors.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "measure/spectrum.h"
#include "measure/stats.h"

/* Less than this is the transform's rounding error. */
#define LEAST_POWER 1e-12

#define MIN_FREQUENCIES 100

struct totals {
	double count, sum, log_sum, peak;
	double *weights;
};

/* In place, as FFTW lays it out: width / 2 + 1 complex numbers a row. */
static fftw_complex *transform(const struct image *image, size_t channel)
{
	size_t stride = 2 * (image->width / 2 + 1);
	size_t pixels = image->width * image->height;
	double *data = allocate(image->height * stride, sizeof(*data));
	fftw_plan plan = fftw_plan_dft_r2c_2d(image->height, image->width, data,
					      (fftw_complex *)data,
					      FFTW_ESTIMATE | FFTW_UNALIGNED);
	double mean = 0;

	if (!plan)
		die("FFTW has no plan for an image of this size");
	for (size_t i = 0; i < pixels; i++)
		mean += image_get(image, i * image->channels + channel);
	mean /= pixels;
	for (size_t i = 0; i < pixels; i++)
		data[i / image->width * stride + i % image->width] =
			image_get(image, i * image->channels + channel) - mean;
	fftw_execute(plan);
	fftw_destroy_plan(plan);
	return (fftw_complex *)data;
}

/* Here and below, 32 bits are enough, and are much quicker to divide. */
static uint32_t cell_of(uint32_t frequency, uint32_t size, uint32_t cells)
{
	return (frequency + size / 2) % size * cells / size;
}

static void add_channel(struct spectrum *spectrum, struct totals *totals,
			const struct image *image, size_t channel)
{
	uint32_t width = image->width, height = image->height;
	double uniform_variance = image->max * (image->max + 2.0) / 12;
	fftw_complex *half = transform(image, channel);

	for (uint32_t i = 1; i < width * height; i++) {
		uint32_t u = i % width, v = i / width;
		/* A real picture has the same power at opposite frequencies. */
		size_t u_opposite = u ? width - u : 0;
		size_t v_opposite = v ? height - v : 0;
		fftw_complex value =
			u <= width / 2 ?
				half[v * (width / 2 + 1) + u] :
				half[v_opposite * (width / 2 + 1) + u_opposite];
		double power = creal(value * conj(value)) / (width * height) /
			       uniform_variance;
		size_t cell = cell_of(v, height, spectrum->rows) *
				      spectrum->columns +
			      cell_of(u, width, spectrum->columns);

		power = fmax(power, LEAST_POWER);
		spectrum->cells[cell] += power;
		totals->weights[cell]++;

		/* One of each opposite pair: those are independent exponentials. */
		if (i >= v_opposite * width + u_opposite)
			continue;
		totals->count++;
		totals->sum += power;
		totals->log_sum += log(power);
		totals->peak = fmax(totals->peak, power);
	}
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
	struct totals totals = { .weights = allocate(cells, sizeof(double)) };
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
	spectrum.flatness = exp(totals.log_sum / totals.count) / mean;
	spectrum.peak = totals.peak / mean;
	spectrum.peak_p = corrected_p(exp(-spectrum.peak), totals.count);
	return spectrum;
}
