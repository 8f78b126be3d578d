# SPDX-License-Identifier: GPL-2.0-only
"""Typed passwords, alone on a pseudo-terminal and beside other programs."""

import os
import re
import select
import shutil
import signal
import termios

from container_model import Container, armored
from harness import (PASSWORD, SYSTEM, USAGE, WRONG_KEY, finish, lorenz,
                     only_files, pattern, read, write)
from ktap import ALL, Missing, cases, equal, wait_until
from make_fixtures import CHEAP_PASSWORD
from terminal import in_shell, on_terminal

OPEN = ("decrypt", "-o", "out", "c")
ASKED = "Password for c: "


def container(name="c", plain=pattern(40)):
    model = Container(PASSWORD.encode(), **CHEAP_PASSWORD)
    return read(write(name, b"".join(model.encrypt(plain))))


def test_encrypting_asks_twice_while_data_flows_through_pipes():
    with on_terminal("encrypt", streams=()) as terminal:
        terminal.answer("input: ", PASSWORD)
        terminal.answer("again: ", PASSWORD)
        stored = finish(terminal.process, b"text")
        equal(terminal.ends(0), "New password for standard input: \r\n"
              "New password again: \r\n")
    write("word", (PASSWORD + "\r\n").encode("utf-16"))
    equal(lorenz("decrypt", "--password-file", "word", data=stored), b"text")


def test_decrypting_asks_once_and_allows_editing():
    container()
    with on_terminal(*OPEN) as terminal:
        terminal.answer(ASKED, "oops\x15" + PASSWORD + "x\x7f")
        equal(terminal.ends(0), ASKED + "\r\n")
    equal(read("out"), pattern(40))


def test_password_typed_again_does_not_reach_the_shell():
    container()
    with in_shell('"$0" decrypt -o out c; read -rp "$ " line; echo "ran $line"') \
            as terminal:
        terminal.asks(ASKED)
        terminal.type(f"{PASSWORD}\r{PASSWORD}\r{PASSWORD}")
        terminal.answer("\\$ ", "ls")
        assert terminal.ends(0).endswith("ran ls\r\n")


def test_text_typed_straight_after_the_password_is_kept_with_a_warning():
    with on_terminal("encrypt", "-o", "c") as terminal:
        terminal.answer("New password for c: ", "hunter2\rhunter2\rfirst")
        terminal.expect("(?s)unseen, begins the text.*Ctrl-D")
        terminal.type("second\r\x04")
        terminal.ends(0)
    equal(len(read("c")), 148 + len("first\nsecond\n"))


def test_process_substitution_is_told_that_it_cannot_ask():
    container()
    script = 'cat <("$0" decrypt c; echo "status $?"); true'
    with on_terminal(under=("bash", "--norc", "-ic", script)) as terminal:
        screen = terminal.ends(0)
    assert re.search(f"from the background.*use a pipe.*\nstatus {SYSTEM}", screen)


def test_background_job_asks_once_it_is_in_the_foreground():
    container()
    with in_shell('"$0" decrypt -o out c & wait; fg') as terminal:
        terminal.answer(ASKED, PASSWORD)
        terminal.ends(0)
    equal(read("out"), pattern(40))


def test_name_in_the_question_is_only_text():
    container("a\x1b[2J%s")
    with on_terminal("decrypt", "a\x1b[2J%s") as terminal:
        terminal.answer(": ", "")
        assert terminal.ends(USAGE).startswith("Password for a\\x1b[2J%s: ")


def test_third_try_with_another_keyboard():
    container()
    with on_terminal(*OPEN) as terminal:
        for text in "hunter2", "hunter2\x1b[D", PASSWORD.replace("é", "e\u0301"):
            terminal.answer(ASKED, text)
        assert "hunter2" not in terminal.ends(0)
    equal(read("out"), pattern(40))


@cases({"wrong": ("hunter2\r" * 3, 3, WRONG_KEY, "wrong password for c"),
        "too long": (("x" * 1025 + "\r") * 3, 3, USAGE, "too long"),
        "empty": ("\r", 1, USAGE, "password is empty"),
        "Ctrl-D": ("\x04", 1, USAGE, "password is empty"),
        "Ctrl-C": ("hunter2\x03", 1, -signal.SIGINT, ASKED + "\r\n"),
        "Ctrl-\\": ("hunter2\x1c", 1, -signal.SIGQUIT, ASKED + "\r\n")})
def test_bad_answer(keys, tries, status, says):
    container()
    with on_terminal(*OPEN) as terminal:
        terminal.asks(ASKED)
        assert not terminal.echoes()
        terminal.type(keys)
        screen = terminal.ends(status)
    equal((screen.count(ASKED), screen.count(says)), (tries, tries))
    assert "hunter2" not in screen, screen
    only_files("c")


def test_half_a_password_does_not_outlive_a_killed_command():
    """Ctrl-C makes the terminal drop the line, but a signal from elsewhere does not."""
    container()
    with on_terminal(*OPEN) as terminal:
        terminal.asks(ASKED)
        terminal.type("hunter2")
        # Polling makes the kernel take in what has been typed.
        select.select([terminal.slave], [], [], 0)
        terminal.process.terminate()
        terminal.ends(-signal.SIGTERM)
        terminal.type("ls\r")
        equal(os.read(terminal.slave, 99), b"ls\n")


def test_answers_must_match():
    with on_terminal("encrypt", "-o", "out") as terminal:
        for _ in range(3):
            terminal.answer("New password for out: ", "hunter2")
            terminal.answer("again: ", "hunter3")
        equal(terminal.ends(USAGE).count("do not match"), 3)
    only_files()


def test_rekey_asks_for_the_old_and_then_the_new():
    container()
    with on_terminal("rekey", "c") as terminal:
        terminal.answer(ASKED, "typo")
        terminal.answer(ASKED, PASSWORD)
        terminal.answer("New password for c: ", "hunter2")
        terminal.answer("again: ", "hunter2")
        assert not re.search("typo|hunter2|caf", terminal.ends(0))
    equal(lorenz("decrypt", "--password-file", "-", "c", data=b"hunter2"),
          pattern(40))


def test_pasted_armor_is_not_taken_for_the_password():
    text = armored(container(plain=b"hello\n" * 99)) + "Regards\n"
    with on_terminal("decrypt", "--armor") as terminal:
        terminal.expect("waiting for you to paste")
        terminal.type(text + "\x04")
        terminal.answer("Password for standard input: ", PASSWORD)
        assert terminal.ends(0).endswith(": \r\n" + "hello\r\n" * 99)


def test_suspending_gives_the_echo_back_until_resumed():
    container()
    shell = ("sh", "-mc", '"$@"; printf "resume? "; read -r _; fg', "sh")
    with on_terminal(*OPEN, under=shell) as terminal:
        terminal.asks(ASKED)
        terminal.type("hunter2\x1a")
        terminal.asks("resume. ")
        assert terminal.echoes()
        terminal.answer("resume. ", "")
        terminal.answer(ASKED, PASSWORD)
        assert not re.search("hunter2|caf", terminal.ends(0))
    equal(read("out"), pattern(40))


def test_suspending_with_no_shell_to_resume_asks_again():
    container()
    with on_terminal(*OPEN) as terminal:
        terminal.asks(ASKED)
        terminal.type("hunter2\x1a")
        terminal.answer("\n" + ASKED, PASSWORD)
        equal(terminal.ends(0), (ASKED + "\r\n") * 2)


def test_echo_that_another_program_turns_on_goes_off_again():
    container()
    with on_terminal(*OPEN) as terminal:
        terminal.asks(ASKED)
        termios.tcsetattr(terminal.slave, termios.TCSANOW,
                          terminal.first_settings)
        terminal.answer("\n" + ASKED, PASSWORD)
        assert "caf" not in terminal.ends(0)


def answer_all(terminal, answers):
    """Answers the questions in any order, and checks that only one is open."""
    while answers:
        terminal.asks(": ")
        question = terminal.screen.rpartition("\n")[2]
        assert question in answers and not terminal.echoes(), terminal.screen
        terminal.answer(": ", answers.pop(question))


def test_prompts_in_a_pipeline_take_turns():
    for name in "abc":
        container(name)
    for _ in range(10 if ALL else 3):
        with in_shell('"$0" decrypt -fo 1 a | "$0" decrypt -fo 2 b | '
                      '"$0" decrypt -fo 3 c') as terminal:
            answer_all(terminal,
                       {f"Password for {name}: ": PASSWORD for name in "abc"})
            assert "caf" not in terminal.ends(0)
    equal([read(name) for name in "123"], [pattern(40)] * 3)


def test_typo_in_a_pipeline_that_replaces_its_source_loses_nothing():
    old = container()
    with in_shell('"$0" decrypt c | "$0" encrypt -f -o c') as terminal:
        terminal.asks(": ")
        new_first = "New" in terminal.screen
        for text in sorted(["new"] * 2 + ["typo"] * 3, reverse=not new_first):
            terminal.answer(": ", text)
        screen = terminal.ends(0)
    assert "is kept as" in screen and not re.search("typo|new", screen), screen
    equal(read("c.old"), old)


def test_open_prompt_does_not_hold_up_another_terminal():
    container()
    with on_terminal(*OPEN) as waiting:
        waiting.asks(ASKED)
        with on_terminal(*OPEN) as terminal:
            terminal.answer(ASKED, PASSWORD)
            terminal.ends(0)


@cases({"less": ("less",),
        "less, slow to start": (
            "(timeout --foreground 0.3 sh -c 'while :; do :; done'; exec less)",)})
def test_prompt_is_on_the_screen_of(pager):
    if not shutil.which("less"):
        raise Missing("no less")
    container(plain=b"hello\n")
    env = {"LESS": "", "LESSOPEN": "", "LESSHISTFILE": os.devnull}
    with in_shell(f'"$0" decrypt c | {pager}', env=env) as terminal:
        terminal.answer(ASKED, PASSWORD)
        terminal.expect("hello")
        wait_until(lambda: not terminal.settings()[3] & termios.ICANON)
        terminal.type("q")
        screen = terminal.ends(0)
    # This switches to the pager's own screen, which hides all before it.
    assert screen.index("\x1b[?1049h") < screen.index(ASKED), screen
    assert "caf" not in screen
