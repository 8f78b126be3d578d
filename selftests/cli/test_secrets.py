# SPDX-License-Identifier: GPL-2.0-only
"""Password files, key files and keygen, and that no secret is left behind."""

import os
import resource
import stat
import unicodedata

from container_model import Container
from harness import (FAST, FIXTURES, KEY, LORENZ, PASSWORD, REFUSED, SYSTEM, USAGE,
                     WITH_KEY, WRONG_KEY, fails, lorenz, only_files, pattern, read,
                     started, write)
from ktap import BUILD, Skip, cases, equal
from make_fixtures import CHEAP_PASSWORD

BOM = "\ufeff"
OPEN_WITH = ("decrypt", FIXTURES / "good-password", "--password-file")


@cases({f"{encoding}{' with a BOM' * len(mark)}": (mark, encoding)
        for mark, encoding in (("", "utf-8"), (BOM, "utf-8"),
                               (BOM, "utf-16le"), (BOM, "utf-16be"),
                               (BOM, "utf-32le"), (BOM, "utf-32be"))})
def test_password_file_with_any_line_end(mark, encoding):
    for end in "", "\n", "\r\n", "\r", "\r\n \t\r\n":
        write("word", (mark + PASSWORD + end).encode(encoding))
        equal(lorenz(*OPEN_WITH, "word", env={"LC_ALL": "C"}), pattern(40))


@cases({
    "no bytes": (b"", "is empty"),
    "a line end": (b"\r\n", "is empty"),
    "a UTF-8 mark": (b"\xef\xbb\xbf\n", "is empty"),
    "a UTF-16 mark": (b"\xff\xfe", "is empty"),
    "two lines": (b"hunter2\nmore\n", "more than one line"),
    "a blank line first": (b"\nhunter2\n", "more than one line"),
    "Latin-1": (b"hunter2\xe9\n", "not UTF-8"),
    "unmarked UTF-16": ("hunter2".encode("utf-16le"), "byte-order mark"),
    "half a UTF-16 unit": (b"\xff\xfeh\0u", "not UTF-16LE"),
    "a lone surrogate": (b"\xfe\xff\xd8\x3e\0h", "not UTF-16BE"),
    "a DOS end mark": (b"hunter2\x1a", "control character"),
    "1025 bytes": (b"x" * 1025, "limit is 1024"),
    "too long once in UTF-8": (("蝶" * 4000).encode("utf-16"), "limit is 1024"),
    "a large file": (b"x" * 100000, "limit is 1024"),
})
def test_password_file_is_refused(content, says):
    fails(USAGE, says, "encrypt", "--password-file", write("word", content),
          "-o", "out")
    only_files("word")


@cases({"without the accent": (PASSWORD.replace("é", "e"),),
        "the longest": ("x" * 1024,),
        "the longest once decomposed": ("\u1f82" * 341,)})
def test_another_password(text):
    write("word", (text + "\r\n").encode("utf-32"))
    fails(WRONG_KEY, "wrong password", *OPEN_WITH, "word")


def sealed(secret, **fields):
    return b"".join(Container(secret, **fields).encrypt(b"text"))


@cases({"French": ("café crème",), "Korean": ("비밀번호",),
        "Vietnamese": ("mật khẩu",), "Japanese": ("パスワード",)})
def test_password_in_either_normal_form(text):
    forms = [unicodedata.normalize(form, text) for form in ("NFC", "NFD")]
    mixed = forms[0] + forms[1]
    for stored, typed in (forms, forms[::-1], (forms[0] * 2, mixed),
                          (forms[1] * 2, mixed), (mixed, mixed)):
        equal(lorenz("decrypt", "--password-file", write("word", typed.encode()),
                     data=sealed(stored.encode(), **CHEAP_PASSWORD)), b"text")


LINE = "a key that is one line of téxt"
LINES = "a key\nof three\nlines"
SAVED_AS = {
    "no line ends and no byte-order mark": LINE.encode(),
    "LF line ends and no byte-order mark": (LINE + "\n").encode(),
    "CRLF line ends and no byte-order mark": (LINE + "\r\n").encode(),
    "CR line ends and a UTF-8 byte-order mark": (BOM + LINE + "\r").encode(),
    "CRLF line ends and a UTF-16LE byte-order mark":
        (BOM + LINE + "\r\n").encode("utf-16le"),
}


@cases({words: (words, key) for words, key in SAVED_AS.items()})
def test_key_file_that_first_had(words, key):
    stored = write("c", sealed(key))
    for now in SAVED_AS.values():
        says = None if now == key else f"it matches with {words}"
        equal(lorenz("decrypt", "--key-file", write("key", now), stored,
                     says=says), b"text")


@cases({
    "several lines": (LINES.encode(), (LINES + "\n").replace("\n", "\r\n").encode(),
                      "LF line ends (none after the last line)"),
    "a blank line less": (b"some key\n\n", b"some key\n", "LF line ends"),
    "blank lines more": (b"some key", b"some key\n\n\n", "no line ends"),
    "blank lines after one": (b"some key\n", b"some key\n\n\n", "LF line ends"),
    "blanks": (b"some\nkey\n", b"some \nkey\t\n  \n", "without the blanks"),
    "Latin-1": (b"cl\xe9\r\n", b"cl\xe9\n", "CRLF line ends"),
    "binary, with a line end added": (KEY, KEY + b"\n", "LF line ends (none"),
})
def test_key_file_saved_again(first, now, says):
    command = ("decrypt", "--key-file", write("key", now), write("c", sealed(first)))
    equal(lorenz(*command, says=says), b"text")
    equal(lorenz(*command, "--quiet"), b"text")


def test_other_changes_to_a_key_file_are_wrong():
    stored = write("c", sealed(b"some key\n"))
    for now in b" some key\n", b"Some key\n", b"\n", b"\xff\xfes", b"\n" * 9999:
        fails(WRONG_KEY, "wrong key", "decrypt", "--key-file", write("key", now),
              stored)


def test_blanks_count_and_draw_a_warning():
    for text in PASSWORD + " ", "\t" + PASSWORD:
        write("word", (text + "\r\n").encode())
        fails(WRONG_KEY, "wrong password", *OPEN_WITH, "word", "--quiet")
        with started(*OPEN_WITH, "word") as process:
            assert b"ends with a space" in process.stderr.read()
    lorenz("encrypt", "--password-file", "word", says="ends with a space")


def test_secret_on_standard_input():
    equal(lorenz(*OPEN_WITH, "-", data=PASSWORD.encode()), pattern(40))
    for name in "-", "/dev/stdin":
        fails(REFUSED, "both the input and", "encrypt", "--key-file", name,
              data=KEY)


def test_no_terminal_and_no_file():
    fails(USAGE, "--password-file", "encrypt", "-o", "out")
    only_files()


def test_bad_key_files():
    command = ("encrypt", "--key-file")
    fails(USAGE, "is empty", *command, write("key", b""))
    fails(USAGE, "is empty", *command, "key", "--raw", "-c", "lorenz")
    fails(USAGE, "limit is 1 MiB", *command, "/dev/zero")
    fails(SYSTEM, "No such file", *command, "absent")
    fails(SYSTEM, "is a directory", *command, ".")


def test_short_key_draws_a_warning():
    stored = lorenz("encrypt", "--key-file", write("key", b"123456"),
                    data=b"text", says="quickly guessed")
    equal(lorenz("decrypt", "--key-file", "key", data=stored), b"text")
    lorenz("encrypt", "--quiet", "--key-file", "key")


def test_keygen():
    for name, umask in ("a", 0), ("b", 0o377):
        lorenz("keygen", "-o", name, umask=umask)
        equal(stat.S_IMODE(os.stat(name).st_mode), 0o600)
    keys = {read("a"), read("b"), lorenz("keygen", "-o", "-")}
    equal([len(key) for key in keys], [32] * 3)


def test_keygen_replaces_only_by_force():
    fails(REFUSED, "--force", "keygen", "-o", write("key", KEY))
    equal(read("key"), KEY)
    lorenz("keygen", "--force", "-o", "key")
    assert read("key") != KEY
    equal(stat.S_IMODE(os.stat("key").st_mode), 0o600)


def test_plaintext_is_wiped_before_its_memory_is_freed():
    if b"__asan_init" in read(LORENZ):
        raise Skip("AddressSanitizer has its own free()")
    text = "plain as day"
    env = {"LD_PRELOAD": str(BUILD / "selftests/cli/watch_free.so"), "WIPED": text}
    stored = lorenz("encrypt", *FAST, data=text.encode(), env=env)
    equal(lorenz("decrypt", *WITH_KEY, data=stored, env=env), text.encode())


def test_no_core_file_can_hold_a_secret():
    if resource.getrlimit(resource.RLIMIT_CORE)[1] == 0:
        raise Skip("core files are already forbidden")
    with started("encrypt", *FAST) as process:
        assert process.stdout.read(1)
        equal(resource.prlimit(process.pid, resource.RLIMIT_CORE), (0, 0))
