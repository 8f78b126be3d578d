# SPDX-License-Identifier: GPL-2.0-only
"""Armor, as written, and as it arrives. fixtures.txt has the damaged kinds."""

import base64
import email.message
import os
import random
import textwrap

from container_model import armored
from harness import (CHUNK, DAMAGED, FAST, FIXTURES, PATIENCE, UNSUPPORTED,
                     WITH_KEY, cases, equal, fails, finish, lorenz, pattern,
                     read, started)

TEXT = read(FIXTURES / "armor-good").decode()
OPEN = ("decrypt", *WITH_KEY)


@cases({size: (size,) for size in (0, 1, 2, 43, 44, 45, 9 * CHUNK + 1)})
def test_command_writes_what_the_model_does(size):
    text = lorenz("encrypt", "--armor", *FAST, "--threads", 3,
                  data=pattern(size))
    stored = base64.b64decode(b"".join(text.splitlines()[1:-1]), validate=True)
    equal(text.decode(), armored(stored))
    for form in stored, text:
        equal(lorenz(*OPEN, "--threads", 3, data=form), pattern(size))


def test_any_mixture_of_what_text_suffers():
    choose = random.Random(int(os.environ.get("SEED", 1963))).choice
    for _ in range(60):
        text = choose((TEXT, TEXT.replace("\n", " "), TEXT.replace("\n", "")))
        if width := choose((0, 1, 7, 40, 76)):
            text = textwrap.fill(text, width)
        text = textwrap.indent(text, choose(("", "\t", "> ", ">> ", "\xa0")))
        text = (choose(("", "\n", "# LORENZ\n", "Voilà: ", "```\n", "BEGIN --")) +
                text + choose(("", "```", "\n-- \nBye\n", "\x1a")))
        text = text.replace("\n", choose(("\n", "\r\n", "\r", " \r\r\n", "\n\n")))
        encoding = choose(("utf-8", "utf-16le", "utf-16be", "utf-32le",
                           "utf-32be"))
        data = (choose(("", "\ufeff")) + text).encode(encoding)
        assert lorenz(*OPEN, data=data) == pattern(1100), data


@cases({encoding: (encoding,) for encoding in ("8bit", "quoted-printable")})
def test_whole_mail_as_a_mail_library_writes_it(encoding):
    assert "=" in TEXT
    for text in TEXT, TEXT.replace("\n", " \n"), TEXT.replace("\n", ""):
        mail = email.message.EmailMessage()
        mail["Subject"] = "Notes"
        mail.set_content(f"Voilà.\n\n{text}\nRegards\n", cte=encoding)
        equal(lorenz(*OPEN, data=mail.as_bytes()), pattern(1100))


def test_it_streams_both_ways():
    with started("encrypt", "--armor", *FAST, "--threads", 1) as writer, \
         started(*OPEN, "--threads", 1, stdin=writer.stdout) as reader:
        writer.stdin.write(bytes(12 * CHUNK))
        equal(reader.stdout.read(1), b"\0")
        writer.stdin.close()
        equal(len(reader.stdout.read()), 12 * CHUNK - 1)
        finish(reader)
        equal(writer.wait(PATIENCE), 0)


def test_search_for_the_beginning_has_a_limit():
    prose = b"words\n" * 174000
    equal(lorenz(*OPEN, data=prose + TEXT.encode()), pattern(1100))
    fails(UNSUPPORTED, "in its first MiB", *OPEN,
          data=prose + prose[:9000] + TEXT.encode())
    fails(UNSUPPORTED, "not a lorenz container", *OPEN, "/dev/zero")


def test_no_changed_or_lost_digit_passes():
    text = read(FIXTURES / "armor-one-line")
    for at in range(31, text.index(b" -----END"), 5):
        for other in b"", b"A" if text[at:at + 1] != b"A" else b"B":
            if text[at:at + 1] != b" ":
                fails(DAMAGED, "", *OPEN, data=text[:at] + other + text[at + 1:])


def test_info():
    shown = lorenz("info", data=TEXT.encode("utf-16")).decode()
    assert "armor:      yes\nplaintext:  1100 bytes\n" in shown, shown
    lorenz("info", FIXTURES / "armor-cut", status=DAMAGED, says="truncated")
