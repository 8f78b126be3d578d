# SPDX-License-Identifier: GPL-2.0-only
"""Runs the lab named on the command line, and a script's tests as KTAP."""

import io
import os
import random
import subprocess
import sys
import tempfile
import traceback

from PIL import Image

LAB = os.path.abspath(sys.argv[1])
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


def opened(data):
    return Image.open(io.BytesIO(data))


def main(names):
    tests = {name: test for name, test in names.items() if name.startswith("test_")}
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
