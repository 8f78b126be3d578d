# SPDX-License-Identifier: GPL-2.0-only
"""The compare command on ciphers with planted flaws, and on good ones."""

import os
import re

import numpy as np
from PIL import Image

from harness import lab, noise, refused
from ktap import rng

# Each test is known by a word that only its row has.
TESTS = ("histogram", "Adjacent", "spectrum", "unlike", "NPCR", "channels", "plane",
         "repeats", "shuffle", "XOR", "added", "second", "together")
SIDE = 64


def uniform(shape, levels=256):
    return np.random.default_rng(rng.getrandbits(64)).integers(levels, size=shape)


def scene(side=SIDE):
    """Returns a picture of smooth colours, with a flat patch."""
    y, x = np.mgrid[:side, :side]
    grey = (128 + 60 * np.sin(x / 23) + 50 * np.cos(y / 17)).astype(int)
    grey[8:24, :32] = 200
    return np.stack([grey, grey // 2 + 60, grey // 3 + 90], 2)


def pnm(samples, white):
    kind = b"P6" if samples.ndim == 3 else b"P5"
    return (b"%s %d %d %d\n" % (kind, samples.shape[1], samples.shape[0], white)
            + samples.astype(">u2" if white > 255 else "u1").tobytes())


def compare(*pictures, white=255, options=()):
    """Takes arrays, Pillow's pictures or bytes. Returns the verdicts, and all the text."""
    for number, picture in enumerate(pictures):
        with open(str(number), "wb") as file:
            if isinstance(picture, Image.Image):
                picture.save(file, "PNG")
            else:
                file.write(picture if isinstance(picture, bytes) else pnm(picture, white))
    text = lab("compare", "-c", "plorenz16", *options,
               *map(str, range(len(pictures)))).stdout.decode()
    rows = re.findall(r"^  (.+?)  .*  (fails|passes.*|too little data|inconclusive)$", text, re.M)
    return {next(test for test in TESTS if test in claim): verdict
            for claim, verdict in rows}, text


def failures(*pictures, **options):
    """Every test must have run, and the overall verdict must agree."""
    verdicts = compare(*pictures, **options)[0]
    assert set(verdicts.values()) <= {"passes", "fails"}, verdicts
    failed = {test for test in verdicts if verdicts[test] == "fails"}
    assert ("together" in failed) == bool(failed), verdicts
    return failed - {"together"}


def test_good_ciphers_pass_at_every_depth():
    for white, side in (1, 32), (15, 32), (250, 40), (255, 40), (4095, 72):
        plain = scene(side) * white // 255
        good, other = uniform((2, *plain.shape), white + 1)
        assert not failures(plain, good, other, white=white), white
    plain = scene(144)[..., 0] * 257
    assert not failures(plain, uniform(plain.shape, 65536), white=65535)


def test_the_depth_is_found_in_a_wider_file():
    plain, bits = scene()[..., 0] > 150, uniform((SIDE, SIDE), 2)
    assert not failures(Image.fromarray(plain), Image.fromarray(bits > 0))
    assert not failures(255 * plain, 255 * bits)
    assert not failures(1 * plain, bits)
    assert not failures(85 * plain, 85 * uniform(plain.shape, 4))
    plain = scene(72)[..., 0]
    assert not failures(16 * plain, uniform(plain.shape, 4096), white=65535)


def test_a_cipher_that_loses_bits_fails():
    plain = scene(144)[..., 0]
    assert "histogram" in failures(plain, 255 * uniform(plain.shape, 2))
    assert "histogram" in failures(257 * plain, uniform(plain.shape, 4096), white=65535)
    assert "histogram" in failures(0 * plain, uniform(plain.shape), white=65535)


def test_one_keystream_for_three_channels():
    plain, stream = scene(), uniform((SIDE, SIDE, 1))
    assert failures(plain, plain ^ stream) >= {"channels", "XOR"}
    assert failures(plain, (plain + stream) % 256) >= {"channels", "added"}
    # With noise for a picture, only the keystream shows the flaw.
    plain = uniform(plain.shape)
    assert failures(plain, plain ^ stream) - {"added"} == {"XOR"}


def test_channels_that_are_related_but_uncorrelated():
    cipher = uniform((SIDE, SIDE, 3))
    cipher[..., 2] = cipher[..., 1] % 2 + cipher[..., 2] // 2 * 2
    assert failures(scene(), cipher) - {"XOR", "added"} == {"channels"}


def test_a_low_byte_in_the_clear():
    plain = scene(144)[..., 0]
    cipher = uniform(plain.shape) << 8 | plain
    assert failures(257 * plain, cipher, white=65535) >= {"histogram", "plane", "XOR"}


def test_one_bit_plane_in_the_clear():
    plain = scene()
    cipher = uniform(plain.shape)
    # The stripes keep the histogram flat.
    plain[..., 2] = plain[..., 2] & ~2 | np.arange(SIDE) // 4 % 2 * 2
    cipher[..., 2] = cipher[..., 2] & ~2 | plain[..., 2] & 2
    assert failures(plain, cipher) - {"added", "unlike"} == {"plane", "XOR"}
    assert re.findall(r"Cipher image +(\d) +(?:0|\S+e-\d\d+)$",
                      compare(plain, cipher)[1], re.M) == ["1"]


def test_a_repeating_keystream():
    plain = uniform((SIDE, SIDE, 3))
    stream = np.resize(uniform(plain.size - 100), plain.shape)
    assert failures(plain, plain ^ stream) == {"XOR"}
    assert failures(plain, (plain + stream) % 256) == {"added"}
    assert failures(plain, (stream - plain) % 256) == {"added"}
    # A large picture outgrows the search's tables.
    large = uniform((720, 720))
    assert failures(large, large ^ np.resize(uniform(large.size - 200), large.shape)) == {"XOR"}
    by_columns = np.resize(uniform(plain.size - 20), (3, SIDE, SIDE)).T
    assert failures(plain, plain ^ by_columns) == {"XOR"}


def test_permutation_only():
    def shuffled(plain):
        return plain.ravel()[uniform(plain.size, 2 ** 60).argsort()].reshape(plain.shape)

    assert failures(scene(), shuffled(scene())) >= {"histogram", "shuffle"}
    ramp = np.arange(SIDE * SIDE).reshape(SIDE, SIDE) // 16
    assert failures(ramp, shuffled(ramp)) == {"shuffle"}


def test_ecb():
    def ecb(plain):
        blocks, places = np.unique(plain.reshape(-1, 16), axis=0, return_inverse=True)
        return uniform(blocks.shape)[places].reshape(plain.shape)

    assert "repeats" in failures(scene(), ecb(scene()))
    # One block that comes twice is enough.
    plain = uniform((SIDE, SIDE, 3))
    plain[40, :6] = plain[3, :6]
    assert failures(plain, ecb(plain)) == {"repeats", "XOR", "added"}


def test_a_clear_border():
    plain = uniform((SIDE, SIDE, 3))
    cipher = plain.copy()
    cipher[1:-1, 1:-1] = uniform((SIDE - 2, SIDE - 2, 3))
    assert failures(plain, cipher) == {"unlike", "XOR", "added"}


def test_faint_likeness_in_one_channel():
    plain, cipher = uniform((2, SIDE, SIDE, 3))
    # A sixth of the blue samples have the plain one's top bit turned over.
    blue = cipher[..., 2] % 128 | ~plain[..., 2] & 128
    cipher[..., 2] = np.where(uniform(blue.shape, 6), cipher[..., 2], blue)
    assert failures(plain, cipher) - {"XOR", "added"} == {"unlike"}


def test_neighbours_that_only_pool_to_noise():
    cipher = uniform((SIDE, SIDE, 3))
    # Red follows its left neighbour as much as green opposes its own.
    cipher[::4, 1::2, 0] = cipher[::4, ::2, 0] & 128 | cipher[::4, 1::2, 0] % 128
    cipher[::4, 1::2, 1] = ~cipher[::4, ::2, 1] & 128 | cipher[::4, 1::2, 1] % 128
    assert "Adjacent" in failures(scene(), cipher)


def test_npcr_and_uaci_each_count():
    good, other = uniform((2, SIDE, SIDE, 3))
    nearer = np.where(uniform(good.shape, 4), other, good & 128 | other % 128)
    nearer = np.where((nearer == good) & (other != good), other, nearer)
    assert failures(scene(), good, nearer) == {"NPCR"}
    other[0, :50] = good[0, :50]
    assert failures(scene(), good, other) == {"NPCR"}


def test_a_flaw_in_the_second_cipher_image():
    plain, good, stream = uniform((3, SIDE, SIDE))
    assert failures(plain, good, plain ^ np.resize(stream[:40], plain.shape)) == {"second"}
    # Here the flaw is below the top 8 bits.
    plain, good, other = uniform((3, 144, 144), 65536)
    assert failures(plain, good, other & ~1 | plain & 1, white=65535) == {"second"}


def test_alpha_sets_the_level():
    # A chi-square of 320 has a p of 0.0035.
    counts = [8, 24] * 32 + [12, 20] * 32 + [16] * 128
    rng.shuffle(counts)
    samples = np.repeat(range(256), counts)
    cipher = samples[uniform(samples.size, 2 ** 60).argsort()].reshape(SIDE, SIDE)
    for alpha, expected in ("0.001", ("passes", "passes")), ("0.01", ("fails", "inconclusive")):
        verdicts = compare(scene()[..., 0], cipher, options=("--alpha", alpha))[0]
        assert (verdicts["histogram"], verdicts["together"]) == expected


def test_ciphertext_is_taken_as_stored():
    plain = Image.fromarray(scene().astype("u1"))
    assert not failures(plain, noise("RGB", plain.size).convert("RGBA"))
    assert not failures(plain.convert("L"), noise("RGB", plain.size))
    assert not failures(scene(144)[..., 0], noise("I;16", (144, 144)))
    noise("RGB", (144, 144)).save("lossy.jpg")
    assert b"JPEG has changed" in lab("compare", "-c", "plorenz16", "0", "lossy.jpg").stdout


def test_what_was_left_out_does_not_pass():
    plain = Image.fromarray(scene(40).astype("u1"))
    good, clear_alpha = noise("RGB", plain.size), noise("RGB", plain.size)
    clear_alpha.putalpha(plain.convert("L"))
    clear_frame = pnm(np.asarray(good), 255) + pnm(scene(40), 255)
    for words, *ciphers in (("alpha was left out", clear_alpha),
                            ("alpha was left out", good, clear_alpha),
                            ("Only the first picture", clear_frame),
                            ("fewer bits", pnm(uniform((40, 40, 3), 16), 15))):
        verdicts, text = compare(plain, *ciphers)
        assert verdicts.pop("together") == "passes what was tested" and words in text
        assert set(verdicts.values()) == {"passes"}
    black, stream = np.zeros((40, 40, 3), int), uniform((40, 40, 1))
    verdicts, text = compare(black, black ^ stream)
    assert verdicts["together"] == "passes what was tested" and "one keystream" in text
    assert not failures(black[..., 0], black ^ stream)


def test_a_padded_cipher_image():
    cipher, other = uniform((2, SIDE + 4, SIDE + 2, 3))
    verdicts, text = compare(scene(), cipher, other)
    assert verdicts.pop("together") == "passes what was tested" and "padded" in text
    assert {test: verdict for test, verdict in verdicts.items() if verdict != "passes"} \
        == dict.fromkeys(("unlike", "shuffle", "XOR", "added", "second"), "passes what was tested")
    plain = uniform((SIDE, SIDE, 3))
    other[:SIDE, :SIDE] = plain ^ np.resize(uniform(5000), plain.shape)
    verdicts = compare(plain, other)[0]
    assert verdicts["XOR"] == verdicts["together"] == "fails"
    cipher[SIDE:] = 0
    assert compare(scene(), cipher)[0]["together"] == "fails"


def test_pictures_must_fit():
    for name, mode, size in (("plain", "RGB", (64, 64)), ("short", "RGB", (65, 63)),
                             ("grey", "L", (64, 64)), ("padded", "RGB", (64, 65))):
        noise(mode, size).save(name, "PNG")
    for files in "short", "grey", "plain short", "plain grey", "plain padded":
        refused("must be alike", "compare", "plain", *files.split(), "-o", "out")
    assert not os.path.exists("out")


def test_small_pictures_pass_only_what_was_tested():
    verdicts, text = compare(*uniform((3, 1, 1, 3)))
    assert set(verdicts.values()) == {"too little data"} and not re.search(r"\bnan", text)
    verdicts = compare(*uniform((3, 24, 24, 3)))[0]
    assert verdicts["together"] == "passes what was tested"
    assert {test for test in verdicts if verdicts[test] == "too little data"} \
        == {"histogram", "channels", "XOR", "added", "second"}
