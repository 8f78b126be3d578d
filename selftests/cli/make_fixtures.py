# SPDX-License-Identifier: GPL-2.0-only
"""Adds missing files to fixtures/, from the model. None is ever rewritten."""

import base64
import quopri
import textwrap

from container_model import (DEFAULTS, PARAMETERS, Container, armored,
                             checksummed)
from harness import FIXTURES, KEY, PASSWORD, pattern

CHEAP_PASSWORD = dict(key_kind=1, passes=1, memory=8)


def make(size, secret=KEY, **fields):
    return Container(secret, **fields).encrypt(pattern(size))


def flip(data, offset):
    return data[:offset] + bytes([data[offset] ^ 1]) + data[offset + 1:]


def after_text_channels(stored):
    return {
        "channel-crlf": stored.replace(b"\n", b"\r\n"),
        "channel-cr": stored.replace(b"\n", b"\r"),
        "channel-utf16": stored.decode("latin-1").encode("utf-16"),
        "channel-powershell":
            stored.decode("cp437").replace("\n", "\r\n").encode("utf-16"),
        "channel-utf8": stored.decode("latin-1").encode(),
        "channel-replaced": stored.decode(errors="replace").encode(),
        "channel-7-bit": bytes(byte & 127 for byte in stored),
        "channel-bom": b"\xef\xbb\xbf" + stored,
        "channel-prefix": b"200 OK\n" + stored,
        "channel-base64": base64.encodebytes(stored),
        "channel-hex": stored.hex().encode(),
        "channel-quoted": quopri.encodestring(stored),
    }


def armors(long, short, another):
    text, brief = armored(long), armored(short)
    begin, *body, end = brief.splitlines(keepends=True)
    mail = (f"Subject: caf\xe9\n\nCopy from {begin.strip()} on.\n\n"
            f"{textwrap.indent(brief, '> > ')}\n-- \nA. Sender\n")
    typeset = brief.replace("-----", "\u2014\u2013").replace(" ", "\xa0")
    return {
        "armor-good": text.encode(),
        "armor-crlf-bom": brief.replace("\n", "\r\n").encode("utf-8-sig"),
        "armor-utf16": ("\ufeff" + brief).encode("utf-16be"),
        "armor-one-line": brief.replace("\n", " ").encode(),
        "armor-in-mail": mail.encode("latin-1"),
        "armor-typeset": typeset.replace("\n", "\u200b\u2028").encode(),
        "armor-no-begin": "".join([*body, end]).encode(),
        "armor-no-body": (begin + end).encode(),
        "armor-cut": text[:1300].encode(),
        "armor-cut-in-header": brief[:100].encode(),
        "armor-stray-character": (text[:1300] + "*" + text[1300:]).encode(),
        "armor-stray-dash": (text[:1300] + "-" + text[1300:]).encode(),
        "armor-line-lost": (text[:1006] + text[1071:]).encode(),
        "armor-last-digit-lost": "".join([begin, *body])[:-4].encode() +
        b"\n" + end.encode(),
        "armor-twice": (brief * 2).encode(),
        "armor-in-html": ("<p>" + brief.replace("\n", "<br>&gt; ")).encode(),
        "armor-second-message":
            (brief + textwrap.indent(armored(another), "> ")).encode(),
    }


def fixtures():
    header, first, second, last = whole = make(1100)
    other = make(1100, nonce=bytes(32))
    tiny_header, tiny = make(5)

    def altered(**fields):
        parameters = PARAMETERS.pack(*(DEFAULTS | fields).values())
        return [checksummed(parameters + tiny_header[80:112]), tiny]

    texts = (after_text_channels(tiny_header + tiny) |
             armors(b"".join(whole), tiny_header + tiny,
                    b"".join(make(5, salt=bytes(16)))))
    return {name: [text] for name, text in texts.items()} | {
        "key": [KEY],
        "good-empty": make(0),
        "good-one-chunk": [tiny_header, tiny],
        "good-three-chunks": whole,
        "good-empty-last-chunk": make(512),
        "good-sequential": make(600, mode=0),
        "good-plorenz": make(40, steps=3000),
        "good-lorenz": make(40, mode=0, steps=3000),
        "good-fewest-steps": make(40, steps=8),
        "good-most-steps": make(2, steps=1000000),
        "good-uneven-chunk-size": make(1600, chunk_size=1536),
        "good-largest-chunk-size": make(5, chunk_size=1 << 20),
        "good-counter-wraps": make(600, nonce=b"\xff" * 32),
        "good-password": make(40, PASSWORD.encode(), **CHEAP_PASSWORD),
        "good-most-passes": make(5, PASSWORD.encode(), key_kind=1, passes=16,
                                 memory=11),

        "wrong-key": make(5, b"another key"),
        "wrong-password": make(5, b"another password", **CHEAP_PASSWORD),
        "forged-header": altered(steps=17),

        "nothing": [],
        "not-a-container": [b"Plain text.\n"],
        "later-version": altered(version=2),
        "later-mode": altered(mode=2),
        "later-key-kind": altered(key_kind=2),
        "later-feature": altered(features=1 << 31),
        "too-few-steps": altered(steps=7),
        "too-many-steps": altered(steps=1000001),
        "chunk-size-zero": altered(chunk_size=0),
        "chunk-size-odd": altered(chunk_size=1000),
        "chunk-size-huge": altered(chunk_size=(1 << 20) + 512),
        "no-passes": altered(**CHEAP_PASSWORD | dict(passes=0)),
        "too-many-passes": altered(**CHEAP_PASSWORD | dict(passes=17)),
        "too-little-memory": altered(**CHEAP_PASSWORD | dict(memory=7)),
        "too-much-memory": altered(**CHEAP_PASSWORD | dict(memory=2**20 + 1)),
        "memory-with-key-file": altered(memory=8),

        "flipped-magic": [flip(tiny_header, 1), tiny],
        "flipped-version": [flip(tiny_header, 9), tiny],
        "flipped-salt": [flip(tiny_header, 32), tiny],
        "flipped-header-tag": [flip(tiny_header, 80), tiny],
        "flipped-size": [header, first, flip(second, 3), last],
        "flipped-tag": [header, first, flip(second, 4), last],
        "flipped-text": [header, first, flip(second, 100), last],
        "flipped-last-byte": [header, first, second, flip(last, len(last) - 1)],
        "cut-in-header": [header[:100]],
        "cut-after-header": [header],
        "cut-in-frame": [header, first, second[:10]],
        "cut-in-text": [header, first, second[:100]],
        "cut-between-chunks": [header, first, second],
        "cut-last-byte": [header, first, second, last[:-1]],
        "chunks-swapped": [header, second, first, last],
        "chunk-repeated": [header, first, first, last],
        "chunk-dropped": [header, first, last],
        "chunk-shortened": [header, first, b"\x64\0\0\0" + second[4:120]],
        "chunk-from-another": [header, first, other[2], last],
        "header-from-another": [other[0], first, second, last],
        "trailing-byte": whole + [b"\0"],
        "trailing-lf": whole + [b"\n"],
        "trailing-crlf": make(511) + [b"\r\n"],
        "trailing-two-lines": whole + [b"\n\n"],
        "trailing-container": [tiny_header, tiny] * 2,
    }


if __name__ == "__main__":
    for name, parts in fixtures().items():
        if not (FIXTURES / name).exists():
            (FIXTURES / name).write_bytes(b"".join(parts))
