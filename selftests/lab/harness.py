# SPDX-License-Identifier: GPL-2.0-only
"""What the lab's tests share. LAB names the program under test."""

import io
import os
import subprocess

from PIL import Image

from ktap import rng

LAB = os.path.abspath(os.environ.get("LAB", "build/bin/lorenz-lab"))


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


def opened(data):
    return Image.open(io.BytesIO(data))
