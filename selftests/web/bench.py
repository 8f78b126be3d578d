# SPDX-License-Identifier: GPL-2.0-only
"""Usage: bench.py [ROUNDS]

The page's rate beside the command's on the SSE2 back end, in bytes for each
second of CPU time: the best of some rounds, which take turns. "cipher" is the
bare cipher in a worker. "file" decrypts a container through the form, and
counts every process of the browser. The time for an empty message, which is
that of starting workers or the command, is printed and taken off.
"""

import os
import pathlib
import resource
import sys
import tempfile

from browser import page
from harness import FIXTURES, WITH_KEY, lorenz, write
from ktap import equal

# Each of these sizes takes about half a second.
SIZES = {"lorenz": 40 << 10, "plorenz": 256 << 10, "lorenz16": 4 << 20,
         "plorenz16": 24 << 20}
SSE2 = "--engine", "cpu:sse2", "--threads", "1", "-q", "-o", "/dev/null"
TARGET = 0.7

# The script gives the cipher its data in pieces, as a job does.
CIPHER = """
const [variant, size, done] = arguments;
const data = new Uint8Array(Math.min(size / 8, 1 << 20));
const request = {variant, data, key: Uint8Array.of(1), iv: new Uint8Array(32)};
let left = size / data.length || 1;
spare.onmessage = () => --left ? spare.postMessage({name: "crypt", request}) : done();
spare.postMessage({name: "crypt", request});
"""


def browser_seconds(pid):
    """Returns the CPU time of a process and its descendants, ended threads included."""
    process = pathlib.Path("/proc", str(pid))
    try:
        fields = (process / "stat").read_text().rpartition(")")[2].split()
        children = [child for path in process.glob("task/*/children")
                    for child in path.read_text().split()]
    except (FileNotFoundError, ProcessLookupError):
        return 0
    return (sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK") +
            sum(map(browser_seconds, children)))


def command_seconds():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def timed(clock, work):
    began = clock()
    work()
    return clock() - began


def measure(browser, variant, size, rounds):
    """Measures the page's and the command's seconds, for each kind of work."""
    def in_browser():
        return browser_seconds(browser.driver.service.process.pid)

    lorenz("encrypt", "-q", "-c", variant, *WITH_KEY, "-fo", "stored",
           write("plain", bytes(size)))
    browser.prepare("decrypt", file="stored", key_file=FIXTURES / "key")
    kinds = {
        "cipher": (
            lambda: browser.driver.execute_async_script(CIPHER, variant, size),
            lambda: lorenz("encrypt", "--raw", "-c", variant, "--iv", "0000",
                           *WITH_KEY, *SSE2, "plain")),
        "file": (
            lambda: equal(browser.start(), ""),
            lambda: lorenz("decrypt", *WITH_KEY, *SSE2, "stored")),
    }
    best = {}
    for kind, (ours, theirs) in kinds.items():
        pairs = [(timed(in_browser, ours), timed(command_seconds, theirs))
                 for _ in range(rounds)]
        best[kind] = [min(side) for side in zip(*pairs)]
    return best


def main():
    rounds = int(sys.argv[1]) if sys.argv[1:] else 5
    browser = page()
    browser.call("curve", variant="lorenz", key=b"start the worker", seed=0)
    with tempfile.TemporaryDirectory() as directory:
        os.chdir(directory)
        empty = measure(browser, "plorenz", 0, rounds)
        print(f"Chromium {browser.driver.capabilities['browserVersion']}; "
              f"an empty file takes {empty['file'][0]:.2f} s\n"
              f"{'MB/s':17} {'page':>7} {'SSE2':>7}  ratio (aim {TARGET})")
        for variant, size in SIZES.items():
            for kind, times in measure(browser, variant, size, rounds).items():
                ours, theirs = (size / (seconds - fixed) / 1e6
                                for seconds, fixed in zip(times, empty[kind]))
                print(f"{variant:10} {kind:6} {ours:7.3g} {theirs:7.3g}  "
                      f"{ours / theirs:.2f}", flush=True)


if __name__ == "__main__":
    main()
