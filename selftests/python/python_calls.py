# SPDX-License-Identifier: GPL-2.0-only
"""The installed package: its bytes, its arrays, its errors, and its manners."""

import contextlib
import copy
import errno
import hashlib
import os
import random
import signal
import sys
import threading
from unittest import mock

import numpy

from harness import pattern
from ktap import TOP, cases, equal
from python_package import package

SECRET = {"key": b"key", "iv": bytes(range(32))}
FAST = SECRET | {"variant": "plorenz16"}

# Each of these sizes is a few seconds of work for one core.
LONG = {"lorenz": 1 << 18, "plorenz": 1 << 22, "lorenz16": 1 << 25, "plorenz16": 1 << 28}


@contextlib.contextmanager
def raises(kind, says=""):
    try:
        yield
    except kind as error:
        assert says in str(error), error
    else:
        raise AssertionError(f"no {kind.__name__}")


@contextlib.contextmanager
def watched_updates(status=lambda sizes: 0):
    """Yields the sizes of the library's updates. A status makes one fail."""
    lib, sizes = package().lib, []
    update = lib.lorenz_stream_update

    def watch(*arguments):
        sizes.append(arguments[-1])
        return status(sizes) or update(*arguments)

    with mock.patch.object(lib, "lorenz_stream_update", watch):
        yield sizes


def test_vectors_whole_and_in_pieces():
    lorenz, chance = package(), random.Random(os.environ.get("SEED", "1"))
    lines = (TOP / "selftests" / "vectors.txt").read_text().splitlines()
    rows = [line.split() for line in lines if not line.startswith("#")]
    assert rows
    for variant, key, iv, size, _, digest, _ in rows:
        cipher = dict(variant=variant, key=bytes.fromhex(key), iv=bytes.fromhex(iv))
        plain = pattern(int(size))
        whole = lorenz.encrypt(plain, **cipher)
        equal(hashlib.sha256(whole).hexdigest(), digest)
        equal(lorenz.decrypt(whole, **cipher), plain)
        cuts = [0, *sorted(chance.choices(range(len(plain) + 1), k=4)), len(plain)]
        with lorenz.Stream(decrypt=True, **cipher) as stream:
            equal(b"".join(stream.update(whole[start:end])
                           for start, end in zip(cuts, cuts[1:])), plain)


def test_buffers_give_bytes_and_are_left_alone():
    lorenz, plain = package(), bytearray(b"abcdef")
    for data in b"", plain, memoryview(plain)[::2]:
        result = lorenz.encrypt(data, **SECRET)
        equal(type(result), bytes)
        equal(lorenz.decrypt(result, variant="plorenz", **SECRET), bytes(data))
    equal(plain, b"abcdef")


def test_arrays_keep_their_shape_and_dtype():
    lorenz = package()
    cube = numpy.arange(600, dtype="u2").reshape(10, 20, 3)
    for array in (cube, cube[::-2, 1:, 0], cube.T, numpy.asfortranarray(cube),
                  cube[:0], numpy.array(7), cube.astype(">i4"), cube / 7, cube * 1j,
                  cube.astype("M8[s]"), numpy.broadcast_to(cube[0], (2, 20, 3)),
                  numpy.ones(5, [("rgb", "u1", 3), ("depth", ">f4")])):
        before = array.tobytes()
        noise = lorenz.encrypt(array, **FAST)
        equal((type(noise), noise.shape, noise.dtype),
              (numpy.ndarray, array.shape, array.dtype))
        equal(noise.tobytes(), lorenz.encrypt(before, **FAST))
        equal(lorenz.decrypt(noise.copy(order="F"), **FAST).tobytes(), before)
        equal(array.tobytes(), before)


def test_arrays_that_would_lose_ciphertext_are_refused():
    padded = numpy.dtype("u1,u4", align=True)
    overlapping = {"names": ["a", "b"], "formats": ["u2", "u2"], "offsets": [0, 0], "itemsize": 4}
    for dtype in bool, object, "U3", numpy.longdouble, "u1,O", padded, overlapping:
        with raises(TypeError, "cannot hold every pattern"):
            package().encrypt(numpy.zeros(3, dtype), **FAST)
    with raises(TypeError, "masked"):
        package().encrypt(numpy.ma.array([1, 2], mask=[0, 1]), **FAST)


def test_bad_arguments_are_explained():
    for kind, says, wrong in (
            (ValueError, "a key has 1 to 128 bytes, not 0", {"key": b""}),
            (ValueError, "an IV has 32 bytes, not 16", {"iv": bytes(16)}),
            (ValueError, "unknown cipher 'aes'", {"variant": "aes"}),
            (ValueError, "null character", {"variant": "lorenz\x0016"}),
            (OSError, f"{errno.ENODEV}] this CPU has no back end", {"engine": "cpu:z80"}),
            (TypeError, "the key must be bytes", {"key": "text"}),
            (TypeError, "the key holds Python objects", {"key": numpy.array([1 << 70])}),
            (TypeError, "the data holds Python objects", {"data": numpy.ones(1, "u1,O").data}),
            (TypeError, "the key is of type", {"key": numpy.ones(3, numpy.longdouble)}),
            (TypeError, "the key is of type", {"key": numpy.ones(3, numpy.longdouble).data}),
            (TypeError, "the IV is of type", {"iv": numpy.ones(4, numpy.dtype("u1,u4", True))}),
            (TypeError, "the IV must be bytes", {"iv": 32}),
            (TypeError, "the data must be bytes", {"data": 5})):
        with raises(kind, says):
            package().encrypt(**{"data": b"x"} | SECRET | wrong)
    with package().Stream(**SECRET) as stream, raises(TypeError, "cannot be copied"):
        copy.copy(stream)
    with raises(ValueError, "closed"):
        stream.update(b"x")


def test_a_late_failure_gives_nothing_and_ends_the_stream():
    stream = package().Stream(variant="lorenz16", **SECRET)
    with watched_updates(lambda sizes: -errno.EBADMSG * (len(sizes) == 3)):
        with raises(OSError, f"Errno {errno.EBADMSG}"):
            stream.update(bytes(10000))
    with raises(ValueError, "failed"):
        stream.update(b"x")


def test_working_copies_are_wiped():
    lorenz, copies = package(), []
    copy_bytes = lorenz._copy_bytes

    def keep(value, what):
        copies.append(copy_bytes(value, what))
        return copies[-1]

    secret = {"key": bytearray(b"key"), "iv": bytes(32)}
    with mock.patch.object(lorenz, "_copy_bytes", keep):
        lorenz.decrypt(b"text", **secret)
        with raises(ValueError, "unknown cipher"):
            lorenz.encrypt(b"text", variant="aes", **secret)
        with watched_updates(lambda sizes: -errno.EIO), raises(OSError):
            lorenz.encrypt(b"text", **secret)
    equal([bytes(copy) for copy in copies if len(copy) != 32],
          [bytes(size) for size in (3, 4, 3, 3, 4)])
    equal(secret["key"], b"key")


@cases({name: [name] for name in LONG})
def test_ctrl_c_stops_the_work(variant):
    """The signal comes a twentieth of a second of CPU time after the work begins."""
    def arm(sizes):
        if len(sizes) == 1:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)

    signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    cores = os.sched_getaffinity(0)
    # On many cores the work would be over too soon, so this engine gets one.
    os.sched_setaffinity(0, {min(cores)})
    with mock.patch.dict(package().engines.opened, clear=True):
        stream = package().Stream(variant=variant, **SECRET)
    os.sched_setaffinity(0, cores)
    with watched_updates(arm) as sizes, raises(KeyboardInterrupt):
        stream.update(bytes(LONG[variant]))
    assert sum(sizes) < LONG[variant] / 2, sizes
    with raises(ValueError, "interrupted"):
        stream.update(b"x")


def test_pieces_fill_the_engine_however_slow():
    lorenz, width = package(), 1000
    with lorenz.Stream(**FAST) as stream, \
            mock.patch.object(lorenz.lib, "lorenz_engine_width", lambda _: width), \
            mock.patch.object(lorenz, "_PIECE_SECONDS", 1e-9):
        stream.update(bytes(12))
        with watched_updates() as sizes:
            stream.update(bytes(500 + 2 * width * 512 + 7))
    equal(sizes, [500 + width * 512, width * 512, 7])


def test_other_threads_run_meanwhile():
    """With so long a switch interval, this thread runs only if the call releases the GIL."""
    stream, interval = package().Stream(variant="lorenz", **SECRET), sys.getswitchinterval()
    worker = threading.Thread(target=stream.update, args=[bytes(20000)])
    sys.setswitchinterval(1000)
    try:
        worker.start()
        overlapped = stream._position < 20000
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert overlapped
    equal(stream._position, 20000)


def test_threads_and_children_get_engines_of_their_own():
    lorenz, theirs = package(), []
    ours = lorenz.engines.get("auto")
    assert lorenz.engines.get("auto") is ours
    worker = threading.Thread(target=lambda: theirs.append(lorenz.Stream(**FAST)))
    worker.start()
    worker.join()
    assert theirs[0]._engine is not ours
    # The stream outlives the thread that made it.
    expected = theirs[0].update(bytes(100000))
    child = os.fork()
    if not child:
        good = False
        try:
            good = (lorenz.encrypt(bytes(100000), **FAST) == expected and
                    lorenz.engines.get("auto") is not ours)
        finally:
            os._exit(not good)
    equal(os.waitpid(child, 0)[1], 0)
