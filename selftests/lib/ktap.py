# SPDX-License-Identifier: GPL-2.0-only
"""Usage: ktap.py FILE...

The harness of the Python tests. It runs each test_ function of those files in
an empty directory, and prints KTAP.
"""

import functools
import importlib
import os
import pathlib
import random
import signal
import sys
import tempfile
import time
import traceback

TOP = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("B", "build")).resolve()
ALL = bool(os.environ.get("ALL"))

# Only a hang takes this many seconds, however loaded the machine is.
PATIENCE = 120

# Each test finds this seeded with its own name. SEED does not change that,
# because true noise fails a test of noise now and then.
rng = random.Random()


class Skip(Exception):
    """The machine cannot run this test."""


class Missing(Exception):
    """Software is absent: a skip, but a failure in CI."""


def cases(table):
    """Runs a test once for each label, with that label's arguments."""
    def attach(test):
        test.cases = table
        return test
    return attach


def equal(actual, expected):
    assert actual == expected, f"{actual!r:.300} is not {expected!r:.300}"


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.01)


def unavailable(error):
    raise Missing(f"no Python module {error.name}")


def collect(path):
    """Yields the name, the title and the call of each test in a file."""
    prefix = path.stem.removeprefix("test_")
    sys.path.insert(0, str(path.parent))
    try:
        module = importlib.import_module(path.stem)
    except ModuleNotFoundError as error:
        yield prefix, prefix, functools.partial(unavailable, error)
        return
    tests = [name for name in vars(module) if name.startswith("test_")]
    assert tests, f"{path} has no tests"
    for name in tests:
        test = getattr(module, name)
        title = f"{prefix}: {name.removeprefix('test_').replace('_', ' ')}"
        if not hasattr(test, "cases"):
            yield name, title, test
            continue
        assert test.cases, f"{name} has no cases"
        for label, case in test.cases.items():
            yield name, f"{title}: {label}", functools.partial(test, *case)


def run(test):
    """Returns whether the test passed, and a directive for its line."""
    with tempfile.TemporaryDirectory() as directory:
        os.chdir(directory)
        try:
            test()
        except Skip as why:
            return True, f" # SKIP {why}"
        except Missing as why:
            if os.environ.get("CI"):
                return False, f" # required in CI: {why}"
            return True, f" # SKIP {why}"
        except Exception:
            for line in traceback.format_exc().splitlines():
                print("#", line)
            return False, ""
    return True, ""


def main():
    paths = [pathlib.Path(name).resolve(strict=True) for name in sys.argv[1:]]
    tests = [test for path in paths for test in collect(path)]
    failures = 0
    os.umask(0o022)
    # Under nohup or "&" these are ignored, and a tested program would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for number in signal.SIGHUP, signal.SIGTSTP:
        signal.signal(number, signal.SIG_DFL)
    print(f"KTAP version 1\n1..{len(tests)}")
    for number, (name, title, test) in enumerate(tests, 1):
        rng.seed(name)
        passed, directive = run(test)
        failures += not passed
        print("ok" if passed else "not ok", number, title + directive,
              flush=True)
    sys.exit(failures > 0)


if __name__ == "__main__":
    # The tests must import this very module, or their Skip would be another class.
    sys.modules["ktap"] = sys.modules[__name__]
    main()
