# SPDX-License-Identifier: GPL-2.0-only
"""Armor, as written, and as it arrives. fixtures.txt has the damaged kinds."""

import base64
import email.message
import os
import quopri
import random
import re
import textwrap

from container_model import Container, armored
from harness import (CHUNK, DAMAGED, FAST, FIXTURES, KEY, UNSUPPORTED, WITH_KEY,
                     fails, finish, lorenz, pattern, read, started)
from ktap import PATIENCE, cases, equal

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
        text = textwrap.indent(text, choose(("", "\t", "> ", ">> ", "\xa0",
                                             "| ", "# ", "\u2502")))
        text = (choose(("", "\n", "# LORENZ\n", "Voilà: ", "```\n", "BEGIN --",
                        "I <3 Q&A: ", "<!-- ")) +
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


def as_html(text):
    for plain, markup in ((" ", "&nbsp;"), ("+", "&#43;"), ("/", "&#x2F;"),
                          ("\n", '</div><div dir="ltr">')):
        text = text.replace(plain, markup)
    return text.encode()


CHANNELS = {
    "nothing": str.encode,
    "quoting with >": lambda text: textwrap.indent(text, "> ").encode(),
    "quoting with |": lambda text: textwrap.indent(text, "| ").encode(),
    "<br>": lambda text: text.replace("\n", "<br>\n").encode(),
    "HTML in quoted-printable": lambda text: quopri.encodestring(as_html(text)),
    "dashes in CP1252": lambda text: text.replace("-----", "——–").encode("cp1252"),
    "dashes in quoted-printable":
        lambda text: quopri.encodestring(text.replace("-----", "—–").encode()),
    "the loss of its dashes": lambda text: text.replace("-", "").encode(),
}


def message(salt, text=b"hello"):
    return armored(b"".join(Container(KEY, salt=salt).encrypt(text)))


@cases({name: (name, channel) for name, channel in CHANNELS.items()})
def test_copy_is_passed_over_but_no_other_message_after(name, channel):
    """The two messages differ first in the last bit of their salts."""
    one = message(b"\xff\xfb\xef" * 5 + b"\0")
    other = message(b"\xff\xfb\xef" * 5 + b"\1", b"an older, longer text")
    assert {*"+/"} < {*one.splitlines()[1]}
    for parts in ([channel(one)], [one.encode(), channel(one)],
                  [channel(one), one.encode(), channel(one)]):
        equal(lorenz(*OPEN, data=b"\nQ&A <3\n".join(parts)), b"hello")
    for parts in ([one.encode(), channel(other)], [channel(other), one.encode()],
                  [one.encode(), channel(one), channel(other)]):
        data = b"\nQ&A <3\n".join(parts)
        if name in ("quoting with |", "<br>", "HTML in quoted-printable",
                    "dashes in CP1252"):
            equal(lorenz(*OPEN, data=data, says="another message"), b"hello")
        else:
            fails(DAMAGED, "a second message", *OPEN, "-o", "out", data=data)
    fails(DAMAGED, "a second message", *OPEN, "-o", "out",
          data=channel(one) + b"\n" + channel(other))


BEGIN, FIRST, *LINES, END = TEXT.splitlines(keepends=True)
BROKEN = {
    "cut short": ([FIRST, *LINES[:3], "[...]\nI <3 it.\n"], None),
    "without its middle": ([FIRST, *LINES[:3], LINES[-1], END], None),
    "with a changed digit":
        ([FIRST, *LINES[:-1], LINES[-1].swapcase(), END], None),
    "with another version":
        ([FIRST.replace("oBAA", "oCAA"), *LINES, END], "a broken copy"),
    "cut in its first line": ([FIRST[:30], "...\n", "Regards, " * 9], "a broken copy"),
    "with a word in its first line":
        ([FIRST[:30], " sic ", FIRST[30:], *LINES, END], "a broken copy"),
}


@cases(BROKEN)
def test_whole_copy_is_read_beside_one(lines, says):
    broken = BEGIN + "".join(lines)
    for quoting in "| ", "<br>":
        quoted = textwrap.indent(broken, quoting)
        for text in quoted + TEXT, TEXT + quoted:
            equal(lorenz(*OPEN, data=text.encode(), says=says), pattern(1100))


def test_reply_may_quote_the_first_lines():
    """The long message does not end within the MiB in which a copy is chosen."""
    for size in 500, 13 * CHUNK:
        text = lorenz("encrypt", "--armor", *FAST, data=pattern(size)).decode()
        for quoted in text[:300], text[:300] + "\n" + END:
            reply = textwrap.indent(quoted, "> ") + "\nHere it is again\n" + text
            equal(lorenz(*OPEN, data=reply.encode()), pattern(size))


def test_message_that_cannot_be_read_draws_a_warning():
    one, other = message(bytes(16)), message(b"\1" * 16)
    bare = "".join(other.splitlines()[1:-1])
    for data in ((one + textwrap.indent(other, "AB> ")).encode(),
                 (textwrap.indent(other, "AB> ") + one).encode(),
                 (one + textwrap.indent(other, "< ")).encode(),
                 (one + "Q&A\n" + bare).encode(),
                 (one + bare).encode(), (one + other[:120]).encode(),
                 one.encode() + base64.b64decode(bare),
                 one.encode("utf-16") + other.encode(),
                 one.encode("utf-16") + b"\n" + other.encode("utf-16"),
                 ("\ufeff" + one).encode("utf-16be") + other.encode("utf-16le")):
        equal(lorenz(*OPEN, data=data, says="start of another message"), b"hello")


def test_a_tag_counts_as_quoting_and_an_invalid_byte_does_not():
    one, other = message(bytes(16)), message(b"\1" * 16, b"another text")
    for text in (one + other.replace("\n", "\n<p class=MsoPlainText>", 1),
                 textwrap.indent(one, "\xff") + textwrap.indent(other, "| ")):
        equal(lorenz(*OPEN, data=text.encode("latin-1"), says="another"), b"hello")


def test_reply_may_quote_the_first_lines_of_another_message():
    one, start = message(bytes(16)), message(b"\1" * 16)[:226]
    quoted = textwrap.indent(start, "| ")
    for text in quoted + one, one + quoted:
        equal(lorenz(*OPEN, data=text.encode(), says="start of another"), b"hello")
    for text in start + one, one + start:
        fails(DAMAGED, "a second message", *OPEN, "-o", "out",
              data=text.encode())


def test_advice_for_bare_base64_works():
    for name in "channel-base64", "armor-no-begin":
        with started("info", FIXTURES / name) as process:
            begin, end = re.findall(b"-----.*?-----", process.communicate()[1])
        equal(lorenz(*OPEN, data=begin + read(FIXTURES / name) + end), pattern(5))


def test_it_streams_both_ways():
    with started("encrypt", "--armor", *FAST, "--threads", 1) as writer, \
         started(*OPEN, "--threads", 1, stdin=writer.stdout) as reader:
        writer.stdin.write(bytes(24 * CHUNK))
        equal(reader.stdout.read(1), b"\0")
        writer.stdin.close()
        equal(len(reader.stdout.read()), 24 * CHUNK - 1)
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
