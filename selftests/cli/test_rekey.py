# SPDX-License-Identifier: GPL-2.0-only
"""rekey changes the secret or the cipher, or else changes nothing."""

import contextlib
import fcntl
import os
import signal

from container_model import Container
from harness import (CHUNK, DAMAGED, FAST, FIXTURES, KEY, PASSWORD, REFUSED,
                     SYSTEM, USAGE, WITH_KEY, WRONG_KEY, fails, finish, lorenz,
                     only_files, pattern, read, started, unread, write)
from ktap import PATIENCE, cases, equal, wait_until
from test_output import lacking, mode, on_each_file_system

NEW = b"another key, of enough bytes"
REKEY = ("rekey", *WITH_KEY, "--new-key-file", "new")


def set_up(fixture="good-three-chunks"):
    write("new", NEW)
    return read(write("c", read(FIXTURES / fixture)))


def opened(name):
    return lorenz("decrypt", "--key-file", "new", name)


@on_each_file_system
def test_file_is_replaced_and_keeps_its_mode(env):
    old = set_up()
    os.chmod("c", 0o440)
    lorenz(*REKEY, "c", env=env)
    model = Container.like(NEW, read("c"))
    equal(read("c"), b"".join(model.encrypt(pattern(1100))))
    equal((model.name, mode("c")), ("plorenz16", 0o440))
    assert model.fields["salt"] not in old and model.fields["nonce"] not in old
    fails(WRONG_KEY, "wrong key", "decrypt", *WITH_KEY, "c")
    only_files("c", "new")


def test_from_a_password_to_a_key_and_back():
    set_up("good-password")
    lorenz("rekey", "--password-file", write("word", PASSWORD.encode()),
           "--new-key-file", "new", "c")
    lorenz("rekey", "--key-file", "new", "--new-password-file", "-", "c",
           data=b"other\n")
    assert b"262144 KiB, t=3" in lorenz("info", "c")
    equal(lorenz("decrypt", "--password-file", "-", "c", data=b"other"),
          pattern(40))


@cases({f"{old} to {new}, {size} bytes": (old, new, size) for old, new, size in (
    ("plorenz16", "plorenz8", 21 * CHUNK + 1), ("plorenz8", "lorenz8", 8 * CHUNK),
    ("lorenz8", "plorenz9", 9 * CHUNK - 1), ("lorenz9", "lorenz8", 5 * CHUNK),
    ("plorenz16", "plorenz", 0))})
def test_cipher_changes_from(old, new, size):
    set_up()
    write("c", lorenz("encrypt", "-c", old, *WITH_KEY, data=pattern(size)))
    lorenz(*REKEY, "-c", new, "--threads", 3, "c")
    equal(opened("c"), pattern(size))
    assert f" {new} (" in lorenz("info", "c").decode()


@cases({name: (name, status, says) for name, status, says in (
    ("wrong-key", WRONG_KEY, "wrong key"),
    ("good-password", WRONG_KEY, "encrypted with a password"),
    ("flipped-last-byte", DAMAGED, "authentication fails"),
    ("cut-between-chunks", DAMAGED, "truncated"),
    ("trailing-container", DAMAGED, "trailing bytes"),
    ("armor-cut", DAMAGED, "truncated"),
    ("armor-in-mail", REFUSED, "has text around its armor"))})
def test_file_is_untouched(name, status, says):
    old = set_up(name)
    fails(status, says, *REKEY, "c")
    equal(read("c"), old)
    only_files("c", "new")


def test_full_disk_leaves_the_file():
    old = set_up()
    fails(SYSTEM, "No space left", *REKEY, "c", env=lacking("space"))
    equal(read("c"), old)


def test_damage_does_not_become_a_shorter_container():
    set_up()
    stored = lorenz("encrypt", *FAST, data=pattern(9 * CHUNK))
    for chunks in 4, 5:
        write("c", lorenz(*REKEY, "-", data=stored[:128 + chunks * (CHUNK + 20)],
                          status=DAMAGED, says="truncated"))
        lorenz("decrypt", "--key-file", "new", "c", status=DAMAGED,
               says="truncated")


def test_no_plaintext_is_written_and_a_signal_leaves_the_file():
    """Without O_TMPFILE, all that is written can be seen by name."""
    set_up()
    plain = b"plain as day, " * 300000
    stored = lorenz("encrypt", *FAST, data=plain)
    with started(*REKEY, "--threads", 1, "-f", "-o", "c", "-",
                 env=lacking("tmpfile")) as process:
        process.stdin.write(stored[:-1])
        written = b"".join(map(read, os.listdir()))
        process.terminate()
        equal(process.wait(PATIENCE), -signal.SIGTERM)
    assert len(written) > len(plain) // 2 and b"plain as day" not in written
    equal(read("c"), read(FIXTURES / "good-three-chunks"))
    only_files("c", "new")


@contextlib.contextmanager
def held_up_rekey(**outcome):
    """Runs the body while a rekey waits for its new key, with the file locked."""
    os.mkfifo("fifo")
    with started("rekey", *WITH_KEY, "--new-key-file", "fifo", "c") as process:
        with open("fifo", "wb", buffering=0) as key:
            key.write(NEW)
            wait_until(lambda: not unread(key))
            yield
        finish(process, **outcome)


@cases({"replaced": (lambda: os.rename(write("other", b"theirs"), "c"),),
        "given another mode": (lambda: os.chmod("c", 0o600),)})
def test_file_is_kept_if_meanwhile(change):
    set_up()
    with held_up_rekey(status=REFUSED, says="changed while it was read"):
        change()
        theirs = read("c"), mode("c")
    equal((read("c"), mode("c")), theirs)


def test_nothing_else_replaces_the_file_meanwhile():
    set_up()
    os.chmod("c", 0o400)
    os.symlink("c", "soft")
    with held_up_rekey():
        for command in ((*REKEY, "c"), (*REKEY, "soft"),
                        ("encrypt", *FAST, "-f", "-o", "c")):
            fails(REFUSED, "in use by another command", *command)
        equal(lorenz("decrypt", *WITH_KEY, "c"), pattern(1100))
    equal(opened("c"), pattern(1100))


def test_callers_own_lock_is_no_obstacle():
    set_up()
    with open("c") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        lorenz(*REKEY, "c")


def test_of_rekeys_at_once_only_one_succeeds():
    keys = [write(name, name.encode() * 16) for name in "xyz"]
    for _ in range(10):
        old = set_up()
        with contextlib.ExitStack() as stack:
            runs = [stack.enter_context(started(
                "rekey", *WITH_KEY, "--new-key-file", key, "c")) for key in keys]
            statuses = [run.wait(PATIENCE) for run in runs]
        assert {*statuses} <= {0, REFUSED, WRONG_KEY} and statuses.count(0) <= 1
        if 0 in statuses:
            equal(lorenz("decrypt", "--key-file", keys[statuses.index(0)], "c"),
                  pattern(1100))
        else:
            equal(read("c"), old)


@cases({"CP1251": ("ключ у Ивана".encode("cp1251"),),
        "one letter in CP1251": ("я".encode("cp1251"),),
        "one letter that begins UTF-8": ("Д".encode("cp1251"),),
        "CP866 that is blank in Latin-1": ("на".encode("cp866"),),
        "quoted-printable": (b"=D0=AF",), "signs": (b"?!",)})
def test_note_is_not_dropped(note):
    text = set_up("armor-good")
    for noted in (note + b"\n" + text, text + note,
                  text.replace(b"\n", b"\n" + note + b"\n", 2)):
        fails(REFUSED, "has text around its armor", *REKEY, write("c", noted))
        equal(read("c"), noted)


def test_refusal_tells_of_a_quoted_message():
    text = set_up("armor-good")
    other = lorenz("encrypt", "-a", *WITH_KEY, data=b"x").replace(b"\n", b"\n| ")
    for both in text + other, other + text:
        fails(REFUSED, "seems to hold another message", *REKEY, write("c", both))
        equal(read("c"), both)


def test_layout_is_not_a_note():
    text = "\ufeff" + set_up("armor-typeset").decode()
    for encoding in "utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be":
        lorenz(*REKEY, write("c", text.encode(encoding)))


def test_output_elsewhere():
    old = set_up()
    lorenz(*REKEY, "-o", "out", "c")
    equal((opened("out"), read("c")), (pattern(1100), old))
    fails(REFUSED, "--force", *REKEY, "-o", "out", "c")
    fails(REFUSED, "same file as the key", *REKEY, "-f", "-o", "new", "c")


def test_armor_stays_or_is_put_on():
    for fixture, more in (("armor-utf16", ()), ("good-one-chunk", ["--armor"]),
                          ("armor-in-mail", ["--force"])):
        set_up(fixture)
        lorenz(*REKEY, *more, "c")
        assert read("c").startswith(b"-----BEGIN")
        equal(opened("c"), pattern(5))


def test_links():
    old = set_up()
    os.symlink("c", "soft")
    os.link("c", "hard")
    lorenz(*REKEY, "soft", says="other hard links")
    equal((opened("c"), read("hard")), (pattern(1100), old))
    assert os.path.islink("soft")


def test_link_is_replaced_even_if_standard_output_is_its_file():
    set_up()
    os.symlink("c", "soft")
    with open("c", "ab") as file:
        lorenz(*REKEY, "soft", stdout=file)
    equal(opened("c"), pattern(1100))


def test_what_is_refused_before_a_prompt():
    set_up("good-password")
    fails(USAGE, "is empty", "rekey", "--new-key-file", write("none", b""), "c")
    fails(REFUSED, "both the input and", "rekey", "--new-key-file", "c", "c")
    fails(REFUSED, "not a regular file", "rekey", "/dev/null")
    fails(REFUSED, "both the old secret and the new", "rekey", "--key-file", "-",
          "--new-key-file", "/dev/stdin", "c", data=KEY)
