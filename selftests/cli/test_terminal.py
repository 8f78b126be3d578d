# SPDX-License-Identifier: GPL-2.0-only
"""What is shown on a terminal, what is kept off it, and the progress bar."""

import os
import re
import signal
import time

from harness import (CHUNK, FAST, FIXTURES, REFUSED, SYSTEM, WITH_KEY, finish,
                     lorenz, only_files, pattern, read, started, unread, write)
from ktap import cases, equal, wait_until
from terminal import on_terminal

ERASE = "\r\x1b[K"
OPEN = ("decrypt", "-o", "out", FIXTURES / "good-password")


@cases({
    "ciphertext out": ("encrypt", "/dev/null"),
    "raw ciphertext out": ("encrypt", "--raw", "--force", *FAST, "/dev/null"),
    "ciphertext out by name": ("encrypt", *FAST, "-o", "/dev/tty", "/dev/null"),
    "ciphertext in": ("decrypt", *WITH_KEY),
    "a key out": ("keygen", "-o", "-"),
    "a visible password": (*OPEN, "--password-file", "-"),
})
def test_terminal_is_refused_for(*args):
    with on_terminal(*args) as terminal:
        assert re.fullmatch(r"lorenz: .*terminal.*\r\n", terminal.ends(REFUSED))


def test_text_can_be_typed_and_shown():
    with on_terminal("encrypt", *FAST, "-o", "c") as terminal:
        terminal.expect("waiting for you to type .* Ctrl-D")
        terminal.type("hello\r\x04")
        terminal.ends(0)
    with on_terminal("decrypt", *WITH_KEY, "c") as terminal:
        equal(terminal.ends(0), "hello\r\n")


def paste(text, status, *args):
    with on_terminal(*args, "-o", "out") as terminal:
        terminal.expect("Ctrl-D")
        terminal.type(text + "\x04")
        return terminal.ends(status)


def test_longest_lines_can_be_pasted():
    text = ("x" * 4000 + "\n") * 20
    paste(text, 0, "encrypt", *FAST)
    equal(lorenz("decrypt", *WITH_KEY, "out"), text.encode())


@cases({"ended by Enter": ("\rrm x\r",), "ended by Ctrl-D": ("\x04",),
        "then corrected": ("\x7f\x7f\r",)})
def test_line_that_the_terminal_cuts_is_refused(rest):
    assert "cuts long lines" in paste("x" * 5000 + rest, REFUSED, "encrypt", *FAST)
    only_files()


def test_pipe_gets_nothing_from_a_cut_line_on():
    with on_terminal("encrypt", "--raw", "-q", *FAST, streams=["stdin"]) as terminal:
        terminal.type("first\r" + "x" * 5000 + "\rlast\r\x04")
        output = finish(terminal.process, status=REFUSED, says="cuts long lines")
    equal(len(output), len("first\n"))


def test_pasted_armor_is_refused_only_if_a_cut_harms_it():
    text = lorenz("encrypt", "--armor", *FAST, data=pattern(4000)).decode()
    command = ("decrypt", "--armor", *WITH_KEY)
    assert "cuts long lines" in paste(text.replace("\n", " ") + "\r", REFUSED,
                                      *command)
    only_files()
    paste("x" * 5000 + "\r" + text, 0, *command)
    equal(read("out"), pattern(4000))


def test_too_long_a_paste_is_kept_from_the_shell():
    with on_terminal("decrypt", "--armor", *WITH_KEY,
                     under=("sh", "-c", 'stty -echo; "$@"; s=$?; stty echo; exit $s',
                            "sh")) as terminal:
        terminal.expect("Ctrl-D")
        terminal.type(("x" * 999 + "\r") * 1060 + "\x04")
        assert "over 1 MiB was pasted" in terminal.ends(REFUSED)


def test_hangup_is_not_the_end_of_the_text():
    master, slave = os.openpty()
    with started("encrypt", *FAST, "-q", "-o", "out", stdin=slave) as process:
        os.write(master, b"the first half\n")
        os.read(master, 99)
        wait_until(lambda: not unread(slave))
        os.close(slave)
        os.close(master)
        finish(process, status=SYSTEM, says="cannot read standard input")
    only_files()


def test_armor_follows_the_typed_text():
    with on_terminal("encrypt", "--armor", *FAST) as terminal:
        terminal.expect("Ctrl-D")
        terminal.type("hello\r\x04")
        screen = terminal.ends(0)
    assert "hello\r\n-----BEGIN" in screen, screen
    equal(lorenz("decrypt", *WITH_KEY, data=screen.encode()), b"hello\n")


@cases({"a zero": (b"text\0", REFUSED), "an escape": (b"\x1b[2J", REFUSED),
        "a C1 control": ("\x9b2J".encode(), REFUSED),
        "high bytes": (b"\xff" * 99, REFUSED),
        "binary after text": (b"x" * CHUNK + pattern(99), REFUSED),
        "UTF-8": ("蝶\t\U0001f98b\r\n\f".encode(), 0),
        "Latin-1": (b"caf\xe9 cr\xe8me\n" * 9, 0)})
def test_plaintext_with(plain, status):
    write("c", lorenz("encrypt", *FAST, data=plain))
    with on_terminal("decrypt", *WITH_KEY, "c") as terminal:
        screen = terminal.ends(status)
    equal(screen.startswith("lorenz: binary data is not"), bool(status))


def test_binary_is_shown_when_asked_for():
    with on_terminal("decrypt", *WITH_KEY, "-o", "-",
                     FIXTURES / "good-one-chunk") as terminal:
        equal(terminal.ends(0), "\0\1\2\3\4")


def sparse(size):
    os.truncate(write("in", b""), size)
    return "in"


def throttle(process, until):
    """Makes the work long by reading slowly, which costs no CPU time."""
    wait_until(lambda: process.stdout.read(1 << 15) and until())


@cases({
    "a file": (80, r"\r +\d+% \[#* +\] [\d.]+ MB, [\d.]+ [kM]B/s, \d.* left"),
    "a narrow terminal": (30, r"\r +\d+% [\d.]+ MB, "),
})
def test_bar_for(columns, expression):
    with on_terminal("encrypt", *FAST, sparse(1 << 30), streams=["stderr"],
                     columns=columns) as terminal:
        throttle(terminal.process, lambda: terminal.shows(expression))
        terminal.type("\x03")
        screen = terminal.ends(-signal.SIGINT)
    assert screen.endswith(ERASE), screen
    assert max(map(len, re.findall("\r(.*?)\x1b", screen))) < columns


def test_bar_for_a_pipe_is_erased_at_the_end():
    with on_terminal("encrypt", *FAST, "-o", "out",
                     streams=["stderr"]) as terminal:
        wait_until(lambda: terminal.process.stdin.write(bytes(1 << 15)) and
                   terminal.shows(r"\r[\d.]+ [kM]B in \d+ s, [\d.]+ [kM]B/s"))
        terminal.process.stdin.close()
        assert terminal.ends(0).endswith(ERASE)


@cases({"without a terminal": ((), (), {}),
        "with --quiet": (["stderr"], ["--quiet"], {}),
        "on a dumb terminal": (["stderr"], (), {"TERM": "dumb"})})
def test_no_bar(streams, args, env):
    with on_terminal("encrypt", *FAST, *args, sparse(1 << 30), streams=streams,
                     env=env) as terminal:
        terminal.process.stdout.read(1)
        past_the_delay = time.monotonic() + 1.4
        throttle(terminal.process, lambda: time.monotonic() > past_the_delay)
        terminal.process.terminate()
        equal(terminal.ends(-signal.SIGTERM), "")
        assert streams or not terminal.process.stderr.read()


def test_no_bar_over_another_programs_prompt():
    with on_terminal("encrypt", *FAST, sparse(1 << 30), streams=["stderr"],
                     under=("sh", "-c", 'stty -echo <&2; exec "$@"', "sh")) as terminal:
        terminal.process.stdout.read(1)
        past_the_delay = time.monotonic() + 1.4
        throttle(terminal.process, lambda: time.monotonic() > past_the_delay)
        assert not terminal.shows(".")


def test_ctrl_c_in_slow_work_leaves_nothing():
    with on_terminal("encrypt", "-c", "lorenz1000000", *WITH_KEY, "-o", "out",
                     sparse(10**9)) as terminal:
        terminal.expect(r"1.0 GB will take about \d+ days: lorenz1000000 is seq")
        terminal.type("\x03")
        terminal.ends(-signal.SIGINT)
    only_files("in")


def test_forecast_for_endless_input_needs_no_terminal():
    with started("encrypt", "-c", "lorenz", *WITH_KEY, "-o", "/dev/null",
                 "/dev/zero") as process:
        line = process.stderr.readline().decode()
    assert re.match(r"lorenz: each 1.0 MB will take about \d", line), line
