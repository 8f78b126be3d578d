# SPDX-License-Identifier: GPL-2.0-only
"""The lab's picture files and its image command, with Pillow as the other program
that writes and reads them.
"""

import io
import os
import resource
import struct
from pathlib import Path

from PIL import Image, ImageOps, PngImagePlugin

from harness import lab, noise, opened, refused
from ktap import rng
from tiff_writer import tiff

HERE = Path(__file__).resolve().parent
MUTANTS = 300 if os.environ.get("FULL") else 40 if os.environ.get("ALL") else 8
ORIENTATION, PHOTOMETRIC, PALETTE, EXTRA, FORMAT = 274, 262, 320, 338, 339


def saved(picture, kind, **options):
    file = io.BytesIO()
    picture.save(file, kind, **options)
    return file.getvalue()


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
    for kind in "GIF", "BMP", "TIFF", "PNG":
        picture, bits = noise("P"), noise("1")
        reads_as(saved(picture, kind), picture.convert("RGB"))
        reads_as(saved(bits, kind), bits.convert("L"),
                 "" if kind in ("BMP", "GIF") else "white is 255 and not 1")
    reads_as(saved(bits, "PPM"), bits.convert("L"), "white is 255 and not 1")
    reads_as(saved(picture, "GIF", interlace=False), picture.convert("RGB"))
    for kind in "PNG", "GIF":
        data = saved(picture, kind, transparency=picture.getpixel((0, 0)))
        reads_as(data, opened(data).convert("RGBA"))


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
                 saved(picture, "PNG", save_all=True, append_images=[noise("RGB")]),
                 saved(picture, "PPM") + saved(noise("L"), "PPM")):
        reads_as(data, picture, "Only the first picture")
    for data in (saved(noise("P"), "GIF", save_all=True, append_images=[noise("P")]),
                 saved(picture, "JPEG") * 2):
        reads_as(data, opened(data).convert("RGB"), "Only the first picture")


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


def test_bmp_palettes_and_masks():
    def bmp(bits, pixel, masks=(), header=40, palette=b""):
        info = struct.pack(f"<IiiHHI12xII{len(masks)}I", header, 1, 1, 1, bits,
                           3 * bool(masks), len(palette) // 4, 0, *masks)
        info = info.ljust(header, b"\0") + palette
        return b"BM" + struct.pack("<8xI", 14 + len(info)) + info + pixel

    def read(*arguments, **options):
        return round_trip(bmp(*arguments, **options))[0].getpixel((0, 0))

    bgra = 0xff0000, 0xff00, 0xff, 0xff000000
    assert read(24, b"\3\2\1\0", palette=bytes(8)) == (1, 2, 3)
    assert read(4, b"\x10\0\0\0", palette=bytes(4) + b"\3\2\1\0") == (1, 2, 3)
    unreadable("not in the palette", bmp(4, b"\x20\0\0\0", palette=bytes(8)))
    assert read(32, b"\3\2\1\0") == (1, 2, 3, 255)
    assert read(32, b"\3\2\1\4") == (1, 2, 3, 4)
    for header in 40, 52:
        assert read(32, b"\3\2\1\4", bgra[2::-1], header) == (3, 2, 1)
    for header in 56, 108, 124:
        assert read(32, b"\3\2\1\4", bgra, header) == (1, 2, 3, 4)
    assert read(16, b"\x03\x7c\0\0") == (255, 0, 24)
    assert read(16, b"\x00\xfc\0\0", (0xf800, 0x7e0, 0x1f)) == (255, 130, 0)
    unreadable("adjacent bits", bmp(32, bytes(4), (0x505, 0xf0000, 0xf00000)))
    unreadable("adjacent bits", bmp(16, bytes(4), bgra[:3]))
    assert read(24, b"\3\2\1\0", bgra, 124) == (1, 2, 3)
    assert "stretched" in round_trip(bmp(32, bytes(4), (0xf00, 0xf0, 0xf)))[1]


def test_gif_sizes():
    data = saved(noise("P"), "GIF")
    reads_as(data[:6] + b"\xff" + data[7:], opened(data).convert("RGB"), "canvas")
    size = b",\0\0\0\0" + struct.pack("<HH", 37, 21)
    unreadable("32768 a side", data.replace(size, size[:5] + b"\xff" * 4))
    unreadable("ends early", data[:-1])


def test_a_gif_colour_must_be_in_its_palette():
    def gif(index):
        """Returns one pixel under two colours. Its codes are clear, index and end."""
        codes = 4 | index << 3 | 5 << 6
        return (b"GIF89a" + struct.pack("<HHB2x", 1, 1, 0x80) + b"abcdef"
                + struct.pack("<c4xHHxBBHxc", b",", 1, 1, 2, 2, codes, b";"))

    assert round_trip(gif(1))[0].tobytes() == b"def"
    unreadable("not in the palette", gif(2))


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
                 saved(picture.quantize(4), "BMP"), saved(picture.quantize(4), "GIF"),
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


def test_opaque_alpha_is_pointed_out_and_can_be_dropped():
    picture = noise("L")
    reads_as(saved(picture.convert("LA"), "TIFF"), picture.convert("LA"), "--drop-alpha")
    encrypt = "image", "encrypt", "-c", "plorenz16", "/dev/stdin", "-o", "/dev/stdout"
    dropped = lab(*encrypt, "--drop-alpha", input=saved(picture.convert("LA"), "TIFF"))
    assert dropped.stdout == lab(*encrypt, input=saved(picture, "TIFF")).stdout
    assert not dropped.stderr
    assert b"left out" in lab(*encrypt, "--drop-alpha", input=saved(noise("LA"), "PNG")).stderr


def test_decryption_warns_of_an_edited_cipher_image():
    def warning(data, *options):
        return lab("image", "decrypt", "-c", "plorenz16", "/dev/stdin", "-fo", "back.png",
                   *options, input=data).stderr.decode()

    picture = noise("L")
    round_trip(saved(picture, "PNG"))
    cipher = Image.open("cipher.png")
    assert "JPEG has changed" in warning(saved(cipher, "JPEG"))
    assert "saved again as RGB" in warning(saved(cipher.convert("RGB"), "PNG"))
    assert "--drop-alpha" in warning(saved(cipher.convert("LA"), "PNG"))
    assert not warning(saved(cipher.convert("LA"), "PNG"), "--drop-alpha")
    assert Image.open("back.png").tobytes() == picture.tobytes()
    assert not warning(saved(noise("RGB"), "PNG"))


def test_no_file_is_lost():
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    noise("RGB").save("mine.png")
    before = Path("mine.png").read_bytes()
    encrypt = "image", "encrypt", "-c", "plorenz16", "mine.png", "-o"
    refused("add --force", *encrypt, "mine.png")
    assert b"only PNG" in lab(*encrypt, "cipher.BMP", status=2).stderr
    refused("No such file", *encrypt, "absent/cipher.png")
    refused("Is a directory", *encrypt, ".", "-f")
    refused("No space", *encrypt, "/dev/full")
    # Python ignores the signal for that limit, and so then does the lab.
    refused("File too large", *encrypt, "mine.png", "-f", preexec_fn=small_disk,
            restore_signals=False)
    assert os.listdir() == ["mine.png"] and Path("mine.png").read_bytes() == before
