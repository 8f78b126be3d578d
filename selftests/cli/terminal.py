# SPDX-License-Identifier: GPL-2.0-only
"""Running the command on a pseudo-terminal, as its user would."""

import contextlib
import fcntl
import os
import re
import select
import termios

from harness import started, unread
from ktap import PATIENCE, equal, wait_until


class Terminal:
    def __init__(self, columns):
        self.master, self.slave = os.openpty()
        self.screen = ""
        self.process = None
        self.answered = 0
        self.first_settings = self.settings()
        fcntl.ioctl(self.master, termios.TIOCSWINSZ,
                    b"\30\0" + columns.to_bytes(2, "little") + bytes(4))

    def shows(self, expression):
        while select.select([self.master], [], [], 0)[0]:
            self.screen += os.read(self.master, 4096).decode(errors="replace")
        return re.search(expression, self.screen)

    def expect(self, expression):
        wait_until(lambda: self.shows(expression) or
                   self.process.poll() is not None)
        assert self.shows(expression), f"no {expression!r} in {self.screen!r}"

    def type(self, text):
        """Reads the echo as it goes, so that a long text cannot block."""
        keys = text.encode()
        for at in range(0, len(keys), 1024):
            self.shows("")
            os.write(self.master, keys[at:at + 1024])

    def asks(self, question):
        """Waits for a question that has not been answered yet."""
        self.expect(f"(?s)^.{{{self.answered}}}.*{question}$")

    def answer(self, question, text):
        self.asks(question)
        self.answered = len(self.screen)
        self.type(text + "\r")

    def settings(self):
        return termios.tcgetattr(self.slave)

    def echoes(self):
        return bool(self.settings()[3] & termios.ECHO)

    def ends(self, status):
        """Returns all that was shown."""
        equal(self.process.wait(PATIENCE), status)
        equal(self.settings(), self.first_settings)
        assert not unread(self.slave), "the shell would get what was typed"
        os.write(self.slave, b"<end>")
        wait_until(lambda: self.shows("<end>"))
        return self.screen.removesuffix("<end>")


@contextlib.contextmanager
def on_terminal(*args, streams=("stdin", "stdout", "stderr"), columns=80,
                env=None, under=()):
    terminal = Terminal(columns)

    def take_control():
        fcntl.ioctl(terminal.slave, termios.TIOCSCTTY, 0)

    try:
        with started(*args, env={"TERM": "xterm", "LC_ALL": "C"} | (env or {}),
                     preexec_fn=take_control, under=under,
                     **dict.fromkeys(streams, terminal.slave)) as process:
            terminal.process = process
            yield terminal
    finally:
        os.close(terminal.master)
        os.close(terminal.slave)


def in_shell(script, **options):
    """Runs a script with job control, in which "$0" is the command."""
    return on_terminal(under=("bash", "-mc", script), **options)
