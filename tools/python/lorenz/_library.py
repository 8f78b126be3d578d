# SPDX-License-Identifier: GPL-2.0-only
"""liblorenz's functions and engines. ctypes releases the GIL for each call."""

from __future__ import annotations

import ctypes
import errno
import os
import threading
import warnings
import weakref
from ctypes import c_char_p, c_int, c_size_t, c_uint, c_void_p
from pathlib import Path

IV_SIZE = 32
SEGMENT_SIZE = 512


Log = ctypes.CFUNCTYPE(None, c_void_p, c_char_p)

try:
    lib = ctypes.CDLL(str(Path(__file__).with_name("liblorenz.so")))
except OSError as error:
    raise ImportError(f"{error}; install lorenz with pip, which builds the library "
                      "for this machine") from None


def declare(name: str, result: type | None, *arguments: type) -> None:
    function = getattr(lib, f"lorenz_{name}")
    function.restype, function.argtypes = result, arguments


declare("version", c_char_p)
declare("error", c_char_p)
declare("engine_open", c_int, c_void_p, c_char_p, c_uint)
declare("engine_close", None, c_void_p)
declare("engine_width", c_size_t, c_void_p)
declare("engine_set_log", None, c_void_p, Log, c_void_p)
declare("stream_new", c_int, c_void_p, c_void_p, c_char_p, c_int, c_void_p, c_size_t, c_char_p)
declare("stream_update", c_int, c_void_p, c_void_p, c_void_p, c_size_t)
declare("stream_free", None, c_void_p)


def check(status: int) -> None:
    """Raises the library's explanation of a call that has failed."""
    if status:
        message = lib.lorenz_error().decode(errors="replace")
        raise ValueError(message) if status == -errno.EINVAL else OSError(-status, message)


def c_name(name: str) -> bytes:
    if not isinstance(name, str):
        raise TypeError(f"a variant or engine is named by a str, not {type(name).__name__}")
    if "\0" in name:
        raise ValueError(f"the name {name!r} has a null character")
    return name.encode()


class Engine:
    # This says why no thread trusts a GPU any more. The library remembers that only for
    # the engine that was caught.
    caught = ""

    def __init__(self, name: str) -> None:
        self.may_use_gpu = c_name(name).startswith((b"auto", b"cuda", b"opencl"))
        self.check_trust()
        self.handle = c_void_p()
        self.pid = os.getpid()
        self.failed = False
        check(lib.lorenz_engine_open(ctypes.byref(self.handle), c_name(name), 0))
        # Calls of fewer lanes never reach the GPU of "auto". The library has already
        # checked that the variable is a number.
        self.threshold = int(name == "auto" and os.getenv("LORENZ_GPU_THRESHOLD") or 0)
        # The engine stays open at exit, when a daemon thread may still be using it.
        weakref.finalize(self, lib.lorenz_engine_close, self.handle).atexit = False

        # The callback runs no Python code, in which ctypes would swallow a Ctrl-C.
        self.logged: dict[None, bytes] = {}
        self.log = Log(self.logged.__setitem__)
        lib.lorenz_engine_set_log(self.handle, self.log, None)

    def check_trust(self) -> None:
        if Engine.caught and self.may_use_gpu:
            raise OSError(errno.EILSEQ, f"{Engine.caught}. Discard earlier results. Until "
                          "Python restarts no GPU is used, and 'auto' means 'cpu'")

    def update(self, stream: c_void_p, address: int, size: int) -> None:
        status = lib.lorenz_stream_update(stream, address, address, size)
        self.failed |= status != 0
        if status == -errno.EILSEQ:
            Engine.caught = lib.lorenz_error().decode(errors="replace")
        self.check_trust()
        check(status)

    def warn(self) -> None:
        """Passes on what the library has logged, such as that a GPU was given up."""
        message = self.logged.pop(None, None)
        if message:
            warnings.warn(message.decode(errors="replace"), RuntimeWarning)


class Engines(threading.local):
    """Engines stay open, since a GPU is slow to start.

    Each thread has its own, because an engine takes its calls in turn.
    """

    def __init__(self) -> None:
        self.opened: dict[str, Engine] = {}

    def get(self, name: str) -> Engine:
        if name == "auto" and Engine.caught:
            name = "cpu"
        engine = self.opened.get(name)
        # A failed engine may refuse all work, and one from before a fork has no threads.
        if not engine or engine.failed or engine.pid != os.getpid():
            engine = self.opened[name] = Engine(name)
        return engine


engines = Engines()
