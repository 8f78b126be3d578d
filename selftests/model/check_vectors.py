# SPDX-License-Identifier: GPL-2.0-only
"""The model must give every known answer in vectors.txt."""

from ktap import TOP, cases, equal
from make_vectors import vector

LINES = (TOP / "selftests/vectors.txt").read_text(encoding="ascii").splitlines()


@cases({f"line {number}, {line.split()[0]}": (line,)
        for number, line in enumerate(LINES, 1) if not line.startswith("#")})
def test_known_answer(line):
    name, key, iv, size = line.split()[:4]
    equal(vector(name, bytes.fromhex(key), bytes.fromhex(iv), int(size)), line)
