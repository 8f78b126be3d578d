// SPDX-License-Identifier: GPL-2.0-only
/* The scores that papers tabulate: MSE, PSNR, SSIM and local entropy. */
#include "measure/picture.h"

/* SSIM's window and constants are those of Wang, Bovik, Sheikh and Simoncelli. */
#define WINDOW 11
#define WINDOW_SIGMA 1.5
#define K1 0.01
#define K2 0.03

#define MOST_BLOCKS 100
#define LEAST_NORMAL_BLOCKS 30

/* These are weighted means of two pictures' samples, and of their products. */
struct means {
	double a, b, squares, ab;
};

static void gaussian(double weights[WINDOW])
{
	double sum = 0;

	for (int i = 0; i < WINDOW; i++) {
		double z = (i - (WINDOW - 1) / 2.0) / WINDOW_SIGMA;

		weights[i] = exp(-z * z / 2);
		sum += weights[i];
	}
	for (int i = 0; i < WINDOW; i++)
		weights[i] /= sum;
}

static struct means blur(const struct means *term, const double weights[WINDOW])
{
	struct means sum = { 0 };

	for (int i = 0; i < WINDOW; i++, term++) {
		sum.a += weights[i] * term->a;
		sum.b += weights[i] * term->b;
		sum.squares += weights[i] * term->squares;
		sum.ab += weights[i] * term->ab;
	}
	return sum;
}

static double window_ssim(struct means m, double white)
{
	double c1 = K1 * K1 * white * white, c2 = K2 * K2 * white * white;
	double squared_means = m.a * m.a + m.b * m.b;

	return (2 * m.a * m.b + c1) * (2 * (m.ab - m.a * m.b) + c2) /
	       ((squared_means + c1) * (m.squares - squared_means + c2));
}

/* Returns the mean over every window that lies wholly inside the picture. */
static double ssim(const struct image *a, const struct image *b, size_t channel)
{
	/* Each column keeps its last WINDOW rows, with row y at y % WINDOW. */
	struct means(*recent)[WINDOW] = allocate(a->width, sizeof(*recent));
	struct means *columns = allocate(a->width, sizeof(*columns));
	double weights[WINDOW], turned[WINDOW], sum = 0, windows = 0;

	gaussian(weights);
	for (size_t y = 0, at = channel; y < a->height; y++) {
		for (size_t i = 0; i < WINDOW; i++)
			turned[(y + 1 + i) % WINDOW] = weights[i];
		for (size_t x = 0; x < a->width; x++, at += a->channels) {
			double s = image_get(a, at), t = image_get(b, at);

			recent[x][y % WINDOW] =
				(struct means){ s, t, s * s + t * t, s * t };
			columns[x] = blur(recent[x], turned);
		}
		for (size_t x = 0; y + 1 >= WINDOW && x + WINDOW <= a->width;
		     x++, windows++)
			sum += window_ssim(blur(columns + x, weights), a->max);
	}
	free(recent);
	free(columns);
	return windows ? sum / windows : NAN;
}

void quality_of(struct quality quality[RGB + 1], const struct image *a,
		const struct image *b)
{
	struct quality *all = &quality[a->channels];

	*all = (struct quality){ 0 };
	for (size_t c = 0; c < a->channels; c++) {
		double squares = 0;

		for (size_t i = c; i < image_samples(a); i += a->channels) {
			double error = (double)image_get(a, i) -
				       image_get(b, i);

			squares += error * error;
		}
		quality[c].mse = squares / image_pixels(a);
		quality[c].ssim = ssim(a, b, c);
		all->mse += quality[c].mse / a->channels;
		all->ssim += quality[c].ssim / a->channels;
	}
	for (struct quality *q = quality; q <= all; q++)
		q->psnr = q->mse ? 20 * log10(a->max / sqrt(q->mse)) : NAN;
}

static size_t grid_blocks(const struct image *image)
{
	return (image->width / BLOCK_SIDE) * (image->height / BLOCK_SIDE);
}

size_t entropy_blocks(const struct image *image)
{
	return min_size(grid_blocks(image), MOST_BLOCKS);
}

static double block_entropy(const struct image *image, size_t channel,
			    size_t block)
{
	uint64_t *counts = allocate(image->max + 1, sizeof(*counts));
	size_t left = block % (image->width / BLOCK_SIDE) * BLOCK_SIDE;
	size_t top = block / (image->width / BLOCK_SIDE) * BLOCK_SIDE;
	double entropy;

	for (size_t y = top; y < top + BLOCK_SIDE; y++)
		for (size_t x = left; x < left + BLOCK_SIDE; x++)
			counts[image_get(image,
					 image_at(image, x, y) + channel)]++;
	entropy = uniformity_of(counts, image->max + 1).entropy;
	free(counts);
	return entropy;
}

double local_entropy(const struct image *image, size_t channel)
{
	size_t wanted = entropy_blocks(image);
	double sum = 0;

	random_use(BLOCKS_STREAM);
	/* Each block is taken with the chance that makes all choices alike. */
	for (size_t left = grid_blocks(image); wanted; left--) {
		if (random_between(0, left) < wanted) {
			sum += block_entropy(image, channel, left - 1);
			wanted--;
		}
	}
	random_use(MAIN_STREAM);
	return grid_blocks(image) ? sum / entropy_blocks(image) : NAN;
}

struct moments ideal_local_entropy(const struct image *image)
{
	struct moments ideal = entropy_moments(BLOCK_SIDE * BLOCK_SIDE,
					       image->max + 1);
	size_t blocks = entropy_blocks(image);

	ideal.deviation /= blocks < LEAST_NORMAL_BLOCKS ? NAN : sqrt(blocks);
	return ideal;
}
