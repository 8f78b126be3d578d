# SPDX-License-Identifier: GPL-2.0-only
"""Good and bad containers, and round trips."""

import os
import random
import re
import shlex
import shutil
import subprocess

from harness import (CHUNK, DAMAGED, FAST, FIXTURES, PASSWORD, UNSUPPORTED,
                     USAGE, WITH_KEY, fails, finish, fixture_rows, lorenz,
                     only_files, pattern, read, started, write)
from ktap import PATIENCE, Missing, cases, equal

RECORD = CHUNK + 20


@cases({f"{row[0]}, {row[1]}": row for row in fixture_rows()})
def test_fixture(name, secret, status, size, says):
    write("word", PASSWORD.encode())
    secret = WITH_KEY if secret == "key" else ("--password-file", "word")
    command = ("decrypt", *secret, FIXTURES / name)
    equal(lorenz(*command, status=status, says=says), pattern(size))
    if status:
        fails(status, says, *command, "-o", "out")
        only_files("word")


def test_every_fixture_is_listed():
    equal({row[0] for row in fixture_rows()},
          set(os.listdir(FIXTURES)) - {"key", ".gitattributes"})


def test_bad_header_is_refused_before_the_prompt():
    fails(UNSUPPORTED, "limits", "decrypt", FIXTURES / "too-much-memory")


def test_damage_to_any_byte_is_reported_as_damage():
    good = read(FIXTURES / "good-one-chunk")
    for at, byte in enumerate(good):
        bad = good[:at] + bytes([byte ^ 1 << at % 8]) + good[at + 1:]
        fails(DAMAGED, "", "decrypt", *WITH_KEY, data=bad)


def test_truncation_at_each_edge_is_reported_as_such():
    good = read(FIXTURES / "good-one-chunk")
    for size in 1, 7, 8, 9, 10, 111, 112, 127, 128, 129, 132, 147, 148, 152:
        fails(DAMAGED, "truncated", "decrypt", *WITH_KEY, data=good[:size])


@cases({size: (size,) for size in (
    0, 1, 513, CHUNK - 1, CHUNK, CHUNK + 1, 4 * CHUNK - 1, 4 * CHUNK,
    4 * CHUNK + 1, 80 * CHUNK + 7)})
def test_round_trip_through_files_and_pipes(size):
    plain = random.Random(size).randbytes(size)
    lorenz("encrypt", *FAST, "--threads", 3, "-o", "c", write("p", plain))
    equal(len(read("c")), 128 + size + 20 * (size // CHUNK + 1))
    equal(lorenz("decrypt", *WITH_KEY, "--threads", 1, data=read("c")), plain)

    piped = lorenz("encrypt", *FAST, "--threads", 1, "-o", "-", "-", data=plain)
    lorenz("decrypt", *WITH_KEY, "--threads", 1024, "-o", "d", data=piped)
    equal(read("d"), plain)


def test_sequential_round_trip_over_several_batches():
    plain = pattern(9 * CHUNK + 1)
    stored = lorenz("encrypt", "-c", "lorenz8", *WITH_KEY, data=plain)
    equal(lorenz("decrypt", *WITH_KEY, data=stored), plain)


def test_salt_and_nonce_are_fresh():
    one, other = (lorenz("encrypt", *FAST, data=bytes(64)) for _ in range(2))
    for field in slice(32, 48), slice(48, 80), slice(148, None):
        assert one[field] != other[field]


@cases({f"{threads} threads": (threads,) for threads in (1, 2, 7)})
def test_output_stops_at_the_first_damage(threads):
    plain = pattern(40 * CHUNK)
    good = lorenz("encrypt", *FAST, data=plain)
    command = ("decrypt", *WITH_KEY, "--threads", threads, "c")
    for chunk in 0, 3, 4, 21:
        bad = bytearray(good)
        for later in range(chunk, 40, 2):
            bad[128 + later * RECORD + 999] ^= 1
        for stored in bad, good[:128 + chunk * RECORD]:
            write("c", stored)
            equal(lorenz(*command, status=DAMAGED, says=f"chunk {chunk},"),
                  plain[:chunk * CHUNK])


def test_damage_ends_the_run_while_the_pipe_is_open():
    stored = bytearray(lorenz("encrypt", *FAST, data=pattern(5 * CHUNK)))
    stored[128 + 3 * RECORD + 999] ^= 1
    with started("decrypt", *WITH_KEY, "--engine", "cpu", "--threads", 4,
                 "-o", "out") as process:
        process.stdin.write(stored[:128 + 4 * RECORD + 1])
        equal(process.wait(PATIENCE), DAMAGED)
    only_files()


@cases({f"{short} short of a batch": (4 * CHUNK - short,) for short in (1, 2, 3)})
def test_appended_line_end_at_the_edge(size):
    stored = lorenz("encrypt", *FAST, data=pattern(size))
    for end in b"\n", b"\r\n":
        lorenz("decrypt", *WITH_KEY, "-f", "-o", "out", write("c", stored + end),
               says="a line end was appended")
        equal(read("out"), pattern(size))
        equal(info("c")["plaintext"], f"{size} bytes")
    for end in b"\r", b"\nx", b"\r\nx", b"\r\n" * 9:
        lorenz("decrypt", *WITH_KEY, data=stored + end, status=DAMAGED,
               says="trailing bytes after chunk 3")


@cases({name: (name,) for name in ("crlf", "utf16", "utf8", "bom", "hex")})
def test_cure_that_is_named_works(name):
    travelled = read(FIXTURES / f"channel-{name}")
    with started("info") as process:
        message = process.communicate(travelled)[1].decode()
    cure = shlex.split(re.search(r"; (['\"])(.*?)\1 ", message)[2])
    if not shutil.which(cure[0]):
        raise Missing(f"no {cure[0]}")
    equal(subprocess.check_output(cure, input=travelled),
          read(FIXTURES / "good-one-chunk"))


def test_raw_is_suggested_only_for_what_could_be_bare_ciphertext():
    bare = lorenz("encrypt", "--raw", *FAST, data=pattern(200))
    fails(UNSUPPORTED, "needs 'decrypt --raw'", "info", data=bare)
    fails(UNSUPPORTED, "it is text, with no line", "info", data=b"Dear Sir,\n")


def test_input_that_trickles():
    with started("decrypt", *WITH_KEY) as process:
        for byte in read(FIXTURES / "good-three-chunks"):
            process.stdin.write(bytes([byte]))
            os.sched_yield()
        equal(finish(process), pattern(1100))


def test_cipher_option_must_agree_with_the_header():
    stored = FIXTURES / "good-one-chunk"
    equal(lorenz("decrypt", *FAST, stored), pattern(5))
    for name in "plorenz", "lorenz16":
        fails(USAGE, "encrypted with plorenz16", "decrypt", "-c", name,
              *WITH_KEY, stored)


def info(*args, **options):
    lines = lorenz("info", *args, **options).decode().splitlines()
    return dict(map(str.strip, line.split(":", 1)) for line in lines)


def test_default_cipher_is_plorenz():
    equal(info(data=lorenz("encrypt", *WITH_KEY))["cipher"],
          "plorenz (segmented, 3000 steps a byte)")


def test_info():
    equal(info(FIXTURES / "release-1-password"), {
        "format": "lorenz container, version 1",
        "cipher": "plorenz (segmented, 3000 steps a byte)",
        "key": "password (Argon2id, 262144 KiB, t=3)",
        "chunks": "65536 bytes, each with a Poly1305 tag",
        "plaintext": "40 bytes",
        "verified": "no; 'lorenz decrypt -o /dev/null' does that"})
    equal(info(FIXTURES / "good-empty-last-chunk")["plaintext"], "512 bytes")
    info(FIXTURES / "cut-between-chunks", status=DAMAGED, says="truncated")
    fails(DAMAGED, "damaged header", "info", FIXTURES / "flipped-salt")
    fails(UNSUPPORTED, "not a lorenz", "info", FIXTURES / "not-a-container")


def test_info_counts_past_4_gib():
    size = (5 << 30) + 3
    write("c", read(FIXTURES / "release-1-key"))
    os.truncate("c", 128 + size + 20 * (size // CHUNK + 1))
    equal(info("c")["plaintext"], f"{size} bytes")
