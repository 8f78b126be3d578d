# SPDX-License-Identifier: GPL-2.0-only
"""The installed package on the stand-in for CUDA, when that works and when it fails."""

import concurrent.futures
import ctypes
import errno
import functools
import multiprocessing
import os
import pathlib
import warnings

from ktap import BUILD, Missing, equal
from python_calls import SECRET, raises, watched_updates
from python_package import package

CIPHER = SECRET | {"variant": "plorenz8"}
PLAIN = bytes(2 * 512)
# While this file exists, the GPU has its fault.
BROKEN = pathlib.Path("broken")


def on_stand_in(fault="", threshold=1):
    """Runs a test in a child, since neither a driver nor distrust can be unloaded."""
    driver = BUILD / "selftests/cuda/standin/libcuda.so.1"

    def child(test):
        os.environ.update(LORENZ_STANDIN_FAIL=fault, LORENZ_STANDIN_FAIL_WHILE=str(BROKEN),
                          LORENZ_GPU_THRESHOLD=str(threshold))
        ctypes.CDLL(driver)
        test()

    def parent(test):
        if not driver.exists():
            raise Missing("CUDA was left out of this build")
        package()
        process = multiprocessing.get_context("fork").Process(target=child, args=[test])
        process.start()
        process.join()
        equal(process.exitcode, 0)

    return lambda test: functools.partial(parent, test)


def works(engine):
    equal(package().encrypt(PLAIN, engine=engine, **CIPHER),
          package().encrypt(PLAIN, engine="cpu", **CIPHER))


@on_stand_in(threshold=300)
def test_pieces_reach_the_gpu_of_auto_and_then_fill_it():
    # The stand-in's 256 lanes are more than one core's.
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    lorenz = package()
    stream = lorenz.Stream(**CIPHER)
    lorenz._PIECE_SECONDS = 1e-9
    with watched_updates() as sizes:
        stream.update(bytes((300 + 256 + 1) * 512))
    equal(sizes, [300 * 512, 256 * 512, 512])


@on_stand_in("corrupt")
def test_a_gpu_that_was_caught_is_never_used_again():
    caught = f"[Errno {errno.EILSEQ}] PTX interpreter (simulation) gave wrong bytes"
    with concurrent.futures.ThreadPoolExecutor(1) as other:
        theirs = other.submit(package().Stream, **CIPHER).result()
        theirs.update(PLAIN)
        works("auto")
        BROKEN.touch()
        with raises(OSError, caught):
            works("auto")
        # The fault is still there, so only the CPU can give these answers in silence.
        warnings.simplefilter("error")
        works("auto")
        other.submit(works, "auto").result()
    BROKEN.unlink()
    with raises(OSError, caught):
        theirs.update(PLAIN)
    with raises(OSError, caught):
        package().Stream(engine="cuda:0", **CIPHER)


@on_stand_in("hang")
def test_a_named_gpu_that_hung_is_opened_afresh():
    os.environ["LORENZ_GPU_GRACE_MS"] = "1000"
    works("cuda")
    BROKEN.touch()
    with raises(OSError, f"Errno {errno.ETIMEDOUT}"):
        works("cuda")
    # The stand-in never recovers, but only a new engine reads this again.
    os.environ["LORENZ_GPU_GRACE_MS"] = "7"
    with raises(OSError, "raise LORENZ_GPU_GRACE_MS from 7"):
        works("cuda")
    works("cpu")


@on_stand_in("cuLaunchKernel")
def test_auto_warns_once_that_it_gave_up_its_gpu():
    works("auto")
    BROKEN.touch()
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        works("auto")
        works("auto")
    equal([warning.category for warning in seen], [RuntimeWarning])
    assert "the CPU takes over: " in str(seen[0].message)
