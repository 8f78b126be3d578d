# SPDX-License-Identifier: GPL-2.0-only
"""--engine and status, without a module. The GPU is the simulated one."""

import os
import re

from harness import (BUILD, CHUNK, ENGINE, FAST, WITH_KEY, Missing, Skip, equal,
                     fails, lorenz, only_files, pattern, read, started, write)

NO_GPU = {"LORENZ_STANDIN_FAIL": "cuInit:1=100"}
ANY_SIZE = {"LORENZ_GPU_THRESHOLD": "1"}


def stand_in():
    directory = BUILD / "selftests/cuda/standin"
    if not (directory / "libcuda.so.1").exists():
        raise Missing("CUDA was left out of this build")
    return {"LD_LIBRARY_PATH": str(directory),
            "LORENZ_STANDIN_REPORT": os.path.abspath("report")}


def launches():
    """Since the last call."""
    if not os.path.exists("report"):
        return 0
    report = read("report").decode()
    os.remove("report")
    assert "violations=0 leaked=0" in report, report
    return int(re.search(r"launches=(\d+)", report)[1])


def launches_to_open():
    status(env=stand_in())
    return launches()


def status(**options):
    text = lorenz("status", **options).decode()
    return dict(re.findall(r"(?m)^(\w+): *(.*)", text))


def test_every_back_end_gives_the_same_bytes():
    command = ("encrypt", "--raw", *FAST, write("in", pattern(20001)))
    backends = status()["cpu"].split("back ends:")[1].split()
    assert {"generic", "scalar"} <= set(backends)
    for backend in backends:
        equal(lorenz(*command, "--engine", "cpu:" + backend), lorenz(*command))
    fails(ENGINE, "no back end 'abacus'", *command, "--engine", "cpu:abacus")


def test_status_counts_the_cores_that_it_may_use():
    core = min(os.sched_getaffinity(0))
    shown = status(preexec_fn=lambda: os.sched_setaffinity(0, {core}))
    assert " on 1 core;" in shown["cpu"], shown


def test_kernel_route_fails_with_cause_and_cure():
    shown = status()
    if shown["module"] == "loaded":
        raise Skip("the module is loaded")
    assert "not loaded" in shown["module"], shown
    if shown["af_alg"] == "present":
        raise Skip("AF_ALG could load the module")
    fails(ENGINE, shown["af_alg"].removeprefix("unusable: "),
          "encrypt", "--engine", "kernel", "-o", "out")
    only_files()


def test_simulated_gpu_both_ways():
    plain, env = pattern(9 * CHUNK + 1), stand_in()
    idle = launches_to_open()
    gpu = ("--engine", "cuda", "--threads", 3)
    stored = lorenz("encrypt", *FAST, *gpu, data=plain, env=env)
    assert launches() > idle
    equal(lorenz("decrypt", *WITH_KEY, "--engine", "cpu", data=stored), plain)
    equal(lorenz("decrypt", *WITH_KEY, *gpu, data=stored, env=env), plain)
    assert launches() > idle


def test_auto_starts_no_gpu_for_small_work():
    plain, env = pattern(4 * CHUNK + 1), stand_in()
    stored = lorenz("encrypt", *FAST, data=plain, env=env)
    equal(lorenz("decrypt", *WITH_KEY, write("c", stored), env=env), plain)
    lorenz("encrypt", "-c", "lorenz16", *WITH_KEY, write("p", plain),
           env=env | ANY_SIZE)
    only_files("c", "p")


def test_auto_tries_the_gpu_for_a_large_file():
    """The file is a hole, and the command ends when its reader does."""
    env = stand_in()
    with open("huge", "wb") as huge:
        huge.truncate(1 << 40)
    with started("encrypt", "--raw", *FAST, "huge", env=env) as command:
        text = command.stdout.read(CHUNK)
        assert b"libcuda" in read(f"/proc/{command.pid}/maps")
    equal(text, lorenz("encrypt", "--raw", *FAST, data=bytes(len(text))))


def test_auto_finishes_on_the_cpu_when_the_gpu_fails():
    plain = pattern(20 * CHUNK + 1)
    write("in", plain)
    nth = launches_to_open() + 2
    for fault in ("cuLaunchKernel", "kernel", "corrupt", "idle"):
        env = stand_in() | ANY_SIZE | {"LORENZ_STANDIN_FAIL": f"{fault}:{nth}"}
        stored = lorenz("encrypt", *FAST, "in", env=env,
                        says="the GPU failed, so the CPU takes over")
        equal(lorenz("decrypt", *WITH_KEY, data=stored), plain)


def test_absent_gpu():
    env = stand_in()
    assert "simulation" in status(env=env)["gpu"]
    env |= NO_GPU
    why = status(env=env)["gpu"]
    assert why.startswith("none: "), why
    assert "no NVIDIA GPU" in why, why
    fails(ENGINE, "no NVIDIA GPU", "encrypt", "--engine", "cuda",
          env=env)
    plain = pattern(CHUNK)
    stored = lorenz("encrypt", *FAST, write("in", plain), env=env | ANY_SIZE)
    equal(lorenz("decrypt", *WITH_KEY, data=stored), plain)


def test_gpu_fault_lets_no_plaintext_through():
    nth = launches_to_open() + 1
    command = ("encrypt", "--raw", *FAST, "--engine", "cuda",
               write("in", bytes(20 * CHUNK)))
    for fault in ("cuLaunchKernel", "corrupt", "idle"):
        env = stand_in() | {"LORENZ_STANDIN_FAIL": f"{fault}:{nth}+"}
        fails(ENGINE, "cuda engine failed", *command, env=env)
        fails(ENGINE, "cuda engine failed", *command, "-o", "out", env=env)
    only_files("in", "report")
