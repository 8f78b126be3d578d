# SPDX-License-Identifier: GPL-2.0-only
"""The command against an independent reading of the format's page."""

import re
import textwrap

from container_model import Container, armored
from harness import (CHUNK, FIXTURES, KEY, PASSWORD, WITH_KEY, lorenz, pattern,
                     read, write)
from ktap import TOP, cases, equal
from make_fixtures import fixtures


@cases({f"{name}, {size} bytes": (name, size) for name, size in (
    ("plorenz", 20), ("lorenz", 20), ("plorenz16", 0), ("lorenz16", 513),
    ("plorenz8", CHUNK), ("lorenz8", 4 * CHUNK + 3))})
def test_command_writes_what_the_model_does(name, size):
    stored = lorenz("encrypt", "-c", name, *WITH_KEY, data=pattern(size))
    model = Container.like(KEY, stored)
    equal(model.name.removesuffix("3000"), name)
    equal(stored, b"".join(model.encrypt(pattern(size))))


def test_password_with_the_default_cost():
    stored = lorenz("encrypt", "--password-file", write("word", PASSWORD.encode()),
                    data=b"text")
    model = Container.like(PASSWORD.encode(), stored)
    equal((model.fields["passes"], model.fields["memory"]), (3, 262144))
    equal(stored, b"".join(model.encrypt(b"text")))


def test_all_of_a_long_key_file_counts():
    key = pattern(1 << 20)
    stored = lorenz("encrypt", "--key-file", write("key", key), data=b"text")
    equal(stored, b"".join(Container.like(key, stored).encrypt(b"text")))


@cases({size: (size,) for size in (512, 1536, CHUNK, 1 << 20)})
def test_many_batches_of_chunk_size(size):
    """The model's cipher is too slow for this much, so --raw stands in."""
    plain = pattern((2 << 20) + 5)
    model = Container(KEY, chunk_size=size)
    text = lorenz("encrypt", "--raw", "-c", model.name, "--threads", 1,
                  "--key-file", write("key", model.cipher_key),
                  "--iv", model.fields["nonce"].hex(), data=plain)
    write("c", b"".join(model.parts(text)))
    equal(lorenz("decrypt", *WITH_KEY, "--threads", 3, "c"), plain)


def test_fixtures_are_the_models():
    for name, parts in fixtures().items():
        assert read(FIXTURES / name) == b"".join(parts), name


def test_example_on_the_page():
    page = (TOP / "Documentation/container.rst").read_text()
    model = Container(KEY)
    header, chunk = model.encrypt(pattern(5))
    assert textwrap.indent(armored(header + chunk), "    ") in page
    equal(dict(re.findall(r"^    ([a-z -]+?) +([0-9a-f]{10,})$", page, re.M)), {
        "cipher key": model.cipher_key.hex(),
        "chunk key": model.chunk_key.hex(),
        "header tag": header[80:112].hex(),
        "checksum": header[112:].hex(),
        "one-time key": model.one_time_key(0, 5).hex(),
        "tag": chunk[4:20].hex(),
        "ciphertext": chunk[20:].hex()})
