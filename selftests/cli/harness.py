# SPDX-License-Identifier: GPL-2.0-only
"""What the command's tests share. LORENZ names the program under test."""

import contextlib
import fcntl
import os
import pathlib
import struct
import subprocess
import termios

from ktap import BUILD, PATIENCE, equal

HERE = pathlib.Path(__file__).resolve().parent
FIXTURES = HERE / "fixtures"
LORENZ = os.path.abspath(os.environ.get("LORENZ", BUILD / "bin/lorenz"))

KEY = bytes(range(32))
PASSWORD = "café 蝶 \U0001f98b"
WITH_KEY = ("--key-file", FIXTURES / "key")
FAST = ("-c", "plorenz16", *WITH_KEY)
CHUNK = 65536

# Loading an OpenCL driver is slow, and only test_engines.py is about that.
NO_OPENCL = {"OCL_ICD_VENDORS": "/nonexistent"}

SYSTEM, USAGE, WRONG_KEY, DAMAGED, UNSUPPORTED, ENGINE, REFUSED = range(1, 8)


def pattern(size):
    return (bytes(range(251)) * (size // 251 + 1))[:size]


def write(name, data):
    pathlib.Path(name).write_bytes(data)
    return name


def read(name):
    return pathlib.Path(name).read_bytes()


def unread(file):
    """Counts the bytes that wait in a pipe, or in a terminal's whole lines."""
    return struct.unpack("i", fcntl.ioctl(file, termios.FIONREAD, bytes(4)))[0]


def only_files(*names):
    equal(sorted(os.listdir()), sorted(names))


@contextlib.contextmanager
def started(*args, env=None, under=(), **options):
    """Runs the command with pipes and no terminal, and kills it at the end."""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*under, LORENZ, *map(str, args)], bufsize=0,
                          env=os.environ | NO_OPENCL | (env or {}),
                          start_new_session=True,
                          **pipes | options) as process:
        try:
            yield process
        finally:
            process.kill()


def finish(process, data=None, status=0, says=None):
    """Returns the output. Standard error must be empty, or one line that holds says."""
    output, errors = process.communicate(data, PATIENCE)
    errors = errors.decode(errors="replace")
    context = f"{process.args[1:]} exited {process.returncode}: {errors!r}"
    assert process.returncode == status, context
    if says is None:
        assert not errors, context
    else:
        assert errors.startswith("lorenz: ") and says in errors, context
        assert errors.count("\n") == 1, context
    return output


def lorenz(*args, data=None, status=0, says=None, **options):
    with started(*args, **options) as process:
        return finish(process, data, status, says)


def fails(status, says, *args, **options):
    """The command fails, and writes nothing to standard output."""
    assert not lorenz(*args, status=status, says=says, **options)


def fixture_rows():
    for line in (HERE / "fixtures.txt").read_text().splitlines():
        if line and not line.startswith("#"):
            name, secret, status, size, *says = line.split(None, 4)
            yield name, secret, int(status), int(size), (says or [None])[0]
