# SPDX-License-Identifier: GPL-2.0-only
"""Input over 4 GiB. It takes minutes, and 4.1 GiB in TMPDIR."""

import os

from harness import (CHUNK, DAMAGED, FAST, WITH_KEY, finish, lorenz, started,
                     write)
from ktap import equal

SIZE = (4 << 30) + 17 * CHUNK + 5
MARK = b"past 4 GiB"


def make_input():
    os.truncate(write("in", b""), SIZE - len(MARK))
    with open("in", "ab") as file:
        file.write(MARK)
    return "in"


def test_container():
    with started("encrypt", *FAST, "-o", "c", make_input()) as process:
        process.wait()
        finish(process)
    assert f" {SIZE} bytes" in lorenz("info", "c").decode()

    with started("decrypt", *WITH_KEY, "c") as process, open("in", "rb") as file:
        while block := process.stdout.read(1 << 20):
            assert block == file.read(len(block))
        equal(file.tell(), SIZE)
        finish(process)

    os.truncate("c", os.path.getsize("c") - 1)
    with started("decrypt", *WITH_KEY, "-o", "/dev/null", "c") as process:
        process.wait()
        last = SIZE // CHUNK
        finish(process, status=DAMAGED,
               says=f"chunk {last}, which begins at byte {128 + last * (CHUNK + 20)}")


def test_raw_counter():
    tail = b""
    with started("encrypt", "--raw", *FAST, make_input()) as process:
        while block := process.stdout.read(1 << 20):
            tail = (tail + block[-517:])[-517:]
        finish(process)
    iv = bytes(16) + (SIZE // 512 - 1).to_bytes(8, "little")
    equal(lorenz("decrypt", "--raw", *FAST, "--iv", iv.hex(), data=tail),
          MARK.rjust(517, b"\0"))
