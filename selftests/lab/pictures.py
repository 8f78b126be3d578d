# SPDX-License-Identifier: GPL-2.0-only
"""Usage: pictures.py LAB

The lab on pictures, with Pillow as the other program that writes and reads
them, and with the statistics worked out again here. Prints KTAP.
"""

import collections
import io
import json
import math
import os
import random
import resource
import statistics
import struct
import subprocess
import sys
import tempfile
import traceback
from pathlib import Path

from PIL import Image, ImageOps, PngImagePlugin

from tiff_writer import tiff

LAB = os.path.abspath(sys.argv[1])
HERE = Path(__file__).resolve().parent
MUTANTS = 300 if os.environ.get("FULL") else 40 if os.environ.get("ALL") else 8
COLOURS = "red", "green", "blue"
ORIENTATION, PHOTOMETRIC, PALETTE, EXTRA, FORMAT = 274, 262, 320, 338, 339
rng = random.Random()


def lab(*arguments, status=0, **options):
    result = subprocess.run([LAB, *arguments, "-q", "--threads=1"],
                            capture_output=True, **options)
    assert status in (None, result.returncode), (arguments, result.stderr)
    return result


def refused(words, *arguments, **options):
    errors = lab(*arguments, status=1, **options).stderr.decode()
    assert words in errors, errors


def noise(mode, size=(37, 21)):
    picture = Image.frombytes(mode, size, rng.randbytes(4 * size[0] * size[1]))
    if mode == "P":
        picture.putpalette(rng.randbytes(768))
    return picture


def saved(picture, kind, **options):
    file = io.BytesIO()
    picture.save(file, kind, **options)
    return file.getvalue()


def opened(data):
    return Image.open(io.BytesIO(data))


def round_trip(data):
    """Returns the picture that comes back, and what the lab said of it."""
    said = lab("image", "encrypt", "-c", "plorenz16", "/dev/stdin", "-fo",
               "cipher.png", input=data).stderr.decode()
    back = lab("image", "decrypt", "cipher.png", "-o", "/dev/stdout").stdout
    return opened(back), said


def reads_as(data, expected, note=""):
    picture, said = round_trip(data)
    assert picture.size == expected.size == Image.open("cipher.png").size
    assert list(picture.getdata()) == list(expected.getdata()), expected.mode
    assert note in said and bool(note) == bool(said), said


def unreadable(words, data):
    refused(words, "image", "encrypt", "/dev/stdin", "-o", "no.png", input=data)
    assert not os.path.exists("no.png")


def results(directory):
    return json.loads(Path(directory, "results.json").read_text())


def compare(*pictures):
    """Returns the verdicts by their tests' second words, and all the text."""
    for number, picture in enumerate(pictures):
        picture.save(f"{number}.png")
    text = lab("compare", "-c", "plorenz16",
               *(f"{n}.png" for n in range(len(pictures)))).stdout.decode()
    rows = text.split("Verdict\n")[1].split("\n\n")[0].splitlines()
    return {row.split()[1]: row.split("  ")[-1] for row in rows}, text


def failures(*pictures):
    verdicts = compare(*pictures)[0]
    return {test for test in verdicts if verdicts[test] != "passes"}


def scene(size=(64, 64)):
    ramp = Image.linear_gradient("L").resize(size)
    return Image.merge("RGB", (ramp, ramp.rotate(90), ImageOps.invert(ramp)))


def test_lossless_files_come_back_exactly():
    for kind, modes in (("PNG", "L LA RGB RGBA I;16"), ("BMP", "L RGB"),
                        ("TIFF", "L LA RGB RGBA I;16 I;16B"), ("PPM", "L RGB")):
        for mode in modes.split():
            picture = noise(mode)
            reads_as(saved(picture, kind), picture)
            assert list(Image.open("cipher.png").getdata()) != list(picture.getdata())
    colourless = noise("L").convert("RGB")
    reads_as(saved(colourless, "PNG"), colourless)


def test_palettes_and_single_bits_are_expanded():
    for kind in "PNG", "TIFF", "BMP":
        picture, bits = noise("P"), noise("1")
        reads_as(saved(picture, kind), picture.convert("RGB"))
        reads_as(saved(bits, kind), bits.convert("L"),
                 "" if kind == "BMP" else "white is 255 and not 1")
    reads_as(saved(picture, "PNG", transparency=7),
             opened(saved(picture, "PNG", transparency=7)).convert("RGBA"))


def test_tiff_compressions_and_colour_spaces():
    picture = noise("RGB")
    for compression in "tiff_lzw", "tiff_adobe_deflate", "packbits":
        reads_as(saved(picture, "TIFF", compression=compression), picture)
    bits = noise("1")
    reads_as(saved(bits, "TIFF", compression="group4"), bits.convert("L"), "white")
    data = saved(picture, "TIFF", compression="jpeg")
    reads_as(data, opened(data))
    reads_as(saved(picture.convert("CMYK"), "TIFF", tiffinfo={ORIENTATION: 3}),
             picture.rotate(180), "converted to 8-bit RGB")


def test_further_pictures_are_not_dropped_silently():
    picture = noise("RGB")
    for data in (saved(picture, "TIFF", save_all=True, append_images=[noise("L")]),
                 saved(picture, "PPM") + saved(noise("L"), "PPM")):
        reads_as(data, picture, "Only the first picture")


def test_tiff_layouts():
    picture = noise("RGBA")
    rows = [[picture.getpixel((x, y)) for x in range(picture.width)]
            for y in range(picture.height)]
    for planar in False, True:
        for tile in None, 16:
            reads_as(tiff(rows, 8, ">", planar, tile, {EXTRA: [2]}), picture)
        reads_as(tiff(rows, planar=planar, tags={EXTRA: [0]}),
                 picture.convert("RGB"), "neither colour nor alpha")


def test_tiff_samples():
    def samples(row, bits, tags=()):
        return list(round_trip(tiff([row], bits, tags=tags))[0].getdata())

    assert samples([[0], [0x111], [0xfff]], 12) == [0, 0x1111, 0xffff]
    assert samples([[0], [3], [15]], 4, {PHOTOMETRIC: [0]}) == [255, 204, 0]
    assert samples([[20, 51], [0, 0]], 8, {EXTRA: [1]}) == [(100, 51), (0, 0)]
    for scale in 1, 257:
        tags = {PHOTOMETRIC: [3], PALETTE: [scale * v for v in range(1, 7)]}
        assert samples([[1], [0]], 1, tags) == [(2, 4, 6), (1, 3, 5)]
    unreadable("unsigned whole samples", saved(noise("F"), "TIFF"))
    unreadable("unsigned whole samples", tiff([[[1]]], 16, tags={FORMAT: [2]}))
    unreadable("too few channels", tiff([[[1]]], tags={PHOTOMETRIC: [2]}))
    unreadable("32768 a side", tiff([[[1]]], tags={256: [40000]}))
    unreadable("tiles are empty or too large",
               tiff([[[1]]], tile=16, tags={322: [65520], 323: [65520]}))


def test_bmp_headers():
    def patched(data, offset, value):
        return data[:offset] + struct.pack("<i", value) + data[offset + 4:]

    picture = noise("RGB")
    data = saved(picture, "BMP")
    reads_as(patched(data, 22, -picture.height), ImageOps.flip(picture))
    unreadable("32768 a side", patched(data, 18, 40000))
    unreadable("save it uncompressed", patched(data, 30, 1))
    unreadable("OS/2", patched(data, 14, 12))
    # The pixels would begin after two colours.
    unreadable("not in the palette", patched(saved(noise("P"), "BMP"), 10, 62))


def test_every_orientation():
    picture, exif = noise("RGB"), Image.Exif()
    for exif[ORIENTATION] in range(10):
        note = "orientation tag" if 2 <= exif[ORIENTATION] <= 8 else ""
        for kind in "JPEG", "PNG":
            data = saved(picture, kind, exif=exif)
            reads_as(data, ImageOps.exif_transpose(opened(data)), note)
        if note:
            reads_as(saved(picture, "TIFF", exif=exif),
                     ImageOps.exif_transpose(opened(data)), note)


def test_only_harmless_jpeg_warnings_pass():
    data = saved(noise("RGB"), "JPEG")
    scan = data.index(b"\xff\xda")
    for harmless in (data[:scan] + b"xy" + data[scan:],
                     data[:scan + 12] + b"\0" + data[scan + 13:],
                     data[:-2] + bytes(40) + data[-2:]):
        reads_as(harmless, opened(data))
    unreadable("extraneous bytes", data[:-2] + b"x" * 40 + data[-2:])
    unreadable("premature end", data[:-200] + data[-2:])


def test_damaged_files_do_no_harm():
    rng.seed(os.environ.get("SEED", "0"))
    picture = noise("RGB", (9, 5))
    exif = Image.Exif()
    exif[ORIENTATION] = 6
    for data in (saved(picture, "TIFF"), saved(picture, "BMP"),
                 saved(picture.quantize(4), "BMP"),
                 saved(picture, "TIFF", compression="tiff_lzw"),
                 saved(picture, "JPEG", exif=exif),
                 tiff([[[1, 2]] * 3] * 3, 4, ">", True, 16, {EXTRA: [1]})):
        unreadable("damaged", data[:len(data) * 3 // 4])
        for _ in range(MUTANTS):
            mutant = bytearray(data)
            # Headers and directories are at the two ends.
            mutant[rng.randrange(-120, 120) % len(data)] ^= 1 << rng.randrange(8)
            result = lab("image", "encrypt", "-c", "chacha20", "/dev/stdin",
                         "-o", "/dev/stdout", input=mutant, status=None)
            assert result.returncode in (0, 1), (mutant, result.stderr)
            assert all(line.startswith(b"lorenz-lab: /dev/stdin: ")
                       for line in result.stderr.splitlines()), result.stderr


def test_the_cipher_image_is_the_bare_ciphertext():
    Path("key").write_bytes(b"a key")
    Image.new("RGB", (30, 20)).save("black.png")
    for name in "lorenz", "plorenz16", "chacha20":
        keying = "-c", name, "--key-file", "key", "--iv", "0fa1"
        lab("image", "encrypt", *keying, "black.png", "-fo", "cipher.png")
        assert (Image.open("cipher.png").tobytes()
                == lab("stream", *keying, "--bytes", "1800").stdout)
        assert b"a key" not in Path("cipher.png").read_bytes()
        for options, right in ((("--key-file", "key"), True), ((), False),
                               (("--key-file", "key", "--iv", "00"), False)):
            lab("image", "decrypt", *options, "cipher.png", "-fo", "back.png")
            assert (Image.open("back.png").getbbox() is None) == right


def test_a_cipher_image_of_format_1_opens():
    lab("image", "decrypt", HERE / "cipher-image-1.png", "-o", "back.png")
    back = Image.open("back.png")
    assert (back.mode, back.size) == ("RGBA", (16, 12))
    assert back.tobytes() == bytes(range(256)) * 3


def test_without_its_label_decryption_needs_the_options():
    cipher, label = Image.open(HERE / "cipher-image-1.png"), PngImagePlugin.PngInfo()
    label.add_text("lorenz-lab", cipher.text["lorenz-lab"].replace("=1", "=2"))
    cipher.save("newer.png", pnginfo=label)
    cipher.save("edited.tiff")
    refused("no label", "image", "decrypt", "edited.tiff", "-o", "back.png")
    refused("newer lorenz-lab", "image", "decrypt", "-c", "plorenz16",
            "newer.png", "-o", "back.png")
    for name in "edited.tiff", "newer.png":
        lab("image", "decrypt", "-c", "plorenz16", "--iv", "c0ffee", name,
            "-fo", "back.png")
        assert Image.open("back.png").tobytes() == bytes(range(256)) * 3


def test_no_file_is_lost():
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    noise("RGB").save("mine.png")
    before = Path("mine.png").read_bytes()
    encrypt = "image", "encrypt", "-c", "plorenz16", "mine.png", "-o"
    refused("add --force", *encrypt, "mine.png")
    refused("No such file", *encrypt, "absent/cipher.png")
    refused("Is a directory", *encrypt, ".", "-f")
    refused("No space", *encrypt, "/dev/full")
    # Python ignores the signal for that limit, and so then does the lab.
    refused("File too large", *encrypt, "mine.png", "-f", preexec_fn=small_disk,
            restore_signals=False)
    assert os.listdir() == ["mine.png"] and Path("mine.png").read_bytes() == before


def test_compare_tells_bad_ciphers_from_good():
    plain, good = scene(), noise("RGB", (64, 64))
    uneven = good.point(lambda sample: sample + 4 * (sample % 32 == 3))
    leaky, nearly = good.copy(), good.copy()
    for _ in range(100):
        at = rng.randrange(64), rng.randrange(64)
        leaky.putpixel(at, plain.getpixel(at))
    nearly.putpixel((0, 0), (1, 2, 3))

    assert not failures(plain, good, noise("RGB", (64, 64)))
    assert failures(plain, uneven) == {"histogram"}
    assert failures(plain, leaky) == {"is"}
    assert failures(plain, good, nearly) == {"and"}
    assert failures(plain, plain) >= {"pixels", "spectrum", "is"}
    assert "histogram" in failures(plain, Image.new("RGB", (64, 64)))


def test_compare_takes_ciphertext_as_stored():
    plain = scene((256, 256))
    assert not failures(plain, noise("RGBA", plain.size))
    assert not failures(plain.convert("L"), noise("I;16", plain.size))
    assert not failures(plain.convert("L"), noise("RGB", plain.size))
    noise("RGB", plain.size).save("lossy.jpg")
    assert b"JPEG has changed" in lab("compare", "-c", "plorenz16", "0.png",
                                      "lossy.jpg").stdout


def test_compare_needs_pictures_that_fit():
    scene().save("plain.png")
    noise("RGB", (64, 63)).save("short.png")
    noise("L", (64, 64)).save("grey.png")
    for files in (["short.png"], ["grey.png"], ["plain.png", "short.png"],
                  ["plain.png", "grey.png"]):
        refused("must be alike", "compare", "plain.png", *files, "-o", "out")
    assert not os.path.exists("out")
    verdicts, text = compare(*(noise("RGB", (1, 1)) for _ in range(3)))
    assert set(verdicts.values()) == {"too little data"} and "nan" not in text


def entropy(data):
    return sum(count / len(data) * math.log2(len(data) / count)
               for count in collections.Counter(data).values())


def chi_square(data):
    return sum((256 * data.count(value) - len(data)) ** 2
               for value in range(256)) / (256 * len(data))


def correlation(plane, right, down):
    width, height = plane.size
    return statistics.correlation(
        plane.crop((0, 0, width - right, height - down)).tobytes(),
        plane.crop((right, down, width, height)).tobytes())


def check_row(table, key, expected):
    row, = (row for row in table if key.items() <= row.items())
    for column, value in expected.items():
        tolerance = 0.051 if column == "Chi-square" else 0.0001
        assert abs(row[column] - value) < tolerance, (row, column, value)


def check_channels(found, title, picture):
    for colour, plane in zip(COLOURS, picture.split()):
        key, data = {"Data": title, "Channel": colour}, plane.tobytes()
        check_row(found["image_channels"], key,
                  {"Entropy (bits)": entropy(data), "Chi-square": chi_square(data)})
        check_row(found["neighbours_channels"], key,
                  {"Horizontal": correlation(plane, 1, 0),
                   "Vertical": correlation(plane, 0, 1),
                   "Diagonal": correlation(plane, 1, 1)})
    check_row(found["image"], {"Data": title},
              {"Entropy (bits)": entropy(picture.tobytes())})


def check_differences(found, key, first, second):
    for colour, a, b in zip(COLOURS, first.split(), second.split()):
        apart = [abs(x - y) for x, y in zip(a.tobytes(), b.tobytes())]
        check_row(found["npcr_uaci_channels"], {**key, "Channel": colour},
                  {"NPCR (%)": 100 * statistics.mean(map(bool, apart)),
                   "UACI (%)": 100 * statistics.mean(apart) / 255})


def test_channels_that_only_pool_to_noise_fail():
    values = [value for value in range(256) for _ in range(48)]
    thirds = Image.merge("RGB", [
        Image.frombytes("L", (64, 64), bytes(rng.sample(values[i:i + 4096], 4096)))
        for i in range(0, len(values), 4096)])
    other = noise("RGB", (64, 64))
    for name, picture in ("plain", scene()), ("thirds", thirds), ("other", other):
        picture.save(name + ".png")
    lab("compare", "-c", "plorenz16", "plain.png", "thirds.png", "other.png",
        "-o", "out")
    found = results("out")
    check_row(found["image"], {"Data": "Your cipher"}, {"Entropy (bits)": 8, "p": 1})
    assert found["verdicts"][0]["Verdict"] == "fails"
    check_channels(found, "Your cipher", thirds)
    check_differences(found, {"Cipher": "Your cipher"}, thirds, other)
    counts = Path("out/figures/channel-histograms-6.csv").read_text().split()[1:]
    assert [int(line.split(",")[1]) for line in counts] == thirds.histogram()[256:512]


def test_report_uses_the_key_and_the_iv():
    def encrypted(key):
        Path("key").write_bytes(key)
        return opened(lab("image", "encrypt", *keying, "plain.png", "-o",
                          "/dev/stdout").stdout)

    keying = "-c", "plorenz16", "--key-file", "key", "--iv", "1234"
    plain = scene((48, 40))
    plain.paste("white", (0, 0, 9, 9))
    plain.save("plain.png")
    clear = plain.convert("RGBA")
    clear.paste((1, 2, 3, 0), (0, 0, 9, 9))
    clear.save("clear.png")
    Path("text").write_bytes(bytes(3000))
    nudged, cipher = encrypted(b"hidden-1"), encrypted(b"hidden-0")
    said = lab("report", *keying, "--image", "clear.png", "--text", "text",
               "-o", "out").stdout
    found = results("out")

    check_channels(found, "Plain image", plain)
    check_channels(found, "Cipher image", cipher)
    check_differences(found, {"Change": "One bit of the key", "Cipher": "plorenz16"},
                      cipher, nudged)
    check_row(found["entropy"], {"Data": "Ciphertext, your key"},
              {"Chi-square": chi_square(lab("stream", *keying, "--bytes", "3000").stdout)})
    assert {"Setting": "IV", "Value": "0x1234" + "0" * 60} in found["run"]
    for text in said, Path("out/index.html").read_bytes():
        assert b"alpha was flattened" in text and b"password 123456" not in text
    for file in Path("out").rglob("*.*"):
        assert b"hidden-" not in file.read_bytes(), file


def main():
    tests = {name: test for name, test in globals().items() if name.startswith("test_")}
    status = 0
    print(f"KTAP version 1\n1..{len(tests)}")
    for number, (name, test) in enumerate(tests.items(), 1):
        with tempfile.TemporaryDirectory() as directory:
            os.chdir(directory)
            # Not by SEED: true noise fails a test of noise now and then.
            rng.seed(name)
            try:
                test()
            except Exception:
                print("#", traceback.format_exc().strip().replace("\n", "\n# "))
                print("not ", end="")
                status = 1
        print("ok", number, name.removeprefix("test_").replace("_", " "), flush=True)
    sys.exit(status)


main()
