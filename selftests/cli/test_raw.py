# SPDX-License-Identifier: GPL-2.0-only
"""Bare ciphertext. guest.sh compares it with kcapi-enc's."""

import hashlib

from harness import (CHUNK, FAST, FIXTURES, KEY, USAGE, fails, lorenz, pattern,
                     read, write)
from ktap import TOP, cases, equal


def raw(data, *args, **options):
    return lorenz("encrypt", "--raw", *args, data=data, **options)


def test_known_answers_both_ways():
    lines = (TOP / "selftests/vectors.txt").read_text().splitlines()
    vectors = [line.split() for line in lines if not line.startswith("#")]
    assert vectors
    for name, key, iv, size, _, digest, _ in vectors:
        args = ("-q", "-c", name, "--iv", iv, "--key-len", len(key) // 2,
                "--key-file", write("key", bytes.fromhex(key)))
        text = raw(pattern(int(size)), *args)
        equal(hashlib.sha256(text).hexdigest(), digest)
        equal(lorenz("decrypt", "--raw", *args, data=text), pattern(int(size)))


@cases({"carries past 32 bits": (2**32 - 700,), "wraps": (2**64 - 700,)})
def test_each_batch_starts_at_the_right_counter(counter):
    def iv(segment):
        count = (counter + segment) % 2**64
        return "ab" * 16 + count.to_bytes(8, "little").hex() + "cd" * 8

    plain = pattern(13 * CHUNK + 1)
    text = raw(plain, *FAST, "--iv", iv(0), "--threads", 3)
    for segment in 511, 512, 699, 700, 1024, 13 * 128:
        part = slice(512 * segment, 512 * (segment + 1))
        equal(text[part], raw(plain[part], *FAST, "--iv", iv(segment)))


def test_empty_input():
    equal(raw(b"", *FAST), b"")


def test_short_iv_is_padded_with_zeros():
    text = pattern(99)
    equal(raw(text, *FAST), raw(text, *FAST, "--iv", "00" * 32))
    padded = raw(text, *FAST, "--iv", "ab" + "00" * 31)
    assert padded != raw(text, *FAST)
    equal(raw(text, *FAST, "--iv", "AB00"), padded)
    equal(raw(text, *FAST, "--iv", "ab", says="--iv ab00"), padded)


@cases({"odd": ("abc", "odd number"), "overlong": ("00" * 33, "too long"),
        "empty": ("", "is empty"), "prefixed": ("0x12", "character 2"),
        "spaced": ("12 34", "character 3")})
def test_bad_iv(iv, says):
    fails(USAGE, says, "encrypt", "--raw", *FAST, "--iv", iv)


def test_key_file_is_never_trimmed():
    one, other = (raw(bytes(16), "-c", "lorenz16", "--key-file", write("k", key),
                      "-q")
                  for key in (b"secret", b"secret\n"))
    assert one != other


def test_key_that_kcapi_enc_would_cut_needs_a_length():
    args = ("-c", "plorenz16", "--key-file", write("key", KEY + b"\n"))
    fails(USAGE, "--key-len 32", "encrypt", "--raw", *args)
    fails(USAGE, "--key-len 32", "decrypt", "--raw", *args)
    fails(USAGE, "has 33 bytes", "encrypt", "--raw", *args, "--key-len", 34)
    equal(raw(bytes(16), *args, "--key-len", 32), raw(bytes(16), *FAST))
    assert raw(bytes(16), *args, "--key-len", 33) != raw(bytes(16), *FAST)


@cases({"a line end": (b"secret\n", "ends with a line end"),
        "CRLF": ("mot de passé\r\n".encode(), "ends with a line end"),
        "hex": (KEY[:16].hex().encode(), "is hex text"),
        "a binary key that ends with LF": (KEY[:11], None),
        "a short number": (b"123456", None)})
def test_warning_for_a_key_of(key, says):
    args = ("-c", "plorenz16", "--key-file", write("key", key))
    equal(raw(bytes(16), *args, says=says), raw(bytes(16), *args, "--quiet"))


def test_key_of_64_hex_digits_is_not_told_to_use_half():
    for end in "", "\n", "\r\n":
        args = ("-c", "plorenz16", "--key-file",
                write("key", (KEY.hex() + end).encode()))
        fails(USAGE, "64 hex digits, and --raw takes bytes; convert it with "
              "'xxd -r -p'\n", "encrypt", "--raw", *args)
        raw(b"", *args, "--key-len", 32, says="is hex text")


@cases({name: (name,) for name in ("good-three-chunks", "channel-crlf",
                                   "channel-base64", "armor-in-mail")})
def test_container_draws_a_warning(name):
    stored = read(FIXTURES / name)
    garbage = lorenz("decrypt", "--raw", *FAST, data=stored,
                     says="looks like a container")
    equal(raw(garbage, *FAST), stored)
