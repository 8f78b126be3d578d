# SPDX-License-Identifier: GPL-2.0-only
"""--engine, status and check, without a module. The GPU is the simulated one."""

import json
import os
import re

from harness import (CHUNK, ENGINE, FAST, SYSTEM, USAGE, WITH_KEY, fails,
                     lorenz, only_files, pattern, read, started, write)
from ktap import BUILD, PATIENCE, Missing, Skip, cases, equal

NO_GPU = {"LORENZ_STANDIN_FAIL": "cuInit:1=100"}
ANY_SIZE = {"LORENZ_GPU_THRESHOLD": "1"}
# The GPU flips one bit in each batch, which the engine's own samples usually miss.
FLIPS = {"LORENZ_STANDIN_FLIP": "1"}


def stand_in():
    directory = BUILD / "selftests/cuda/standin"
    if not (directory / "libcuda.so.1").exists():
        raise Missing("CUDA was left out of this build")
    return {"LD_LIBRARY_PATH": str(directory),
            "LORENZ_STANDIN_REPORT": os.path.abspath("report")}


def launches():
    """Returns the number of GPU launches since the last call."""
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


def faulty_gpu(fault):
    return stand_in() | ANY_SIZE | {"LORENZ_STANDIN_FAIL": fault}


def test_auto_finishes_on_the_cpu_when_the_gpu_fails():
    plain = pattern(20 * CHUNK + 1)
    write("in", plain)
    nth = launches_to_open() + 2
    for fault in ("cuLaunchKernel", "kernel", "hang"):
        env = faulty_gpu(f"{fault}:{nth}") | {"LORENZ_GPU_GRACE_MS": "1000"}
        stored = lorenz("encrypt", *FAST, "in", env=env,
                        says="the GPU failed, so the CPU takes over")
        equal(lorenz("decrypt", *WITH_KEY, data=stored), plain)


def run_until_caught(*args, batch, status=0, env=None, **options):
    """Returns the output, and the message after the one about the GPU."""
    env = faulty_gpu(f"corrupt:{launches_to_open() + batch}") | (env or {})
    with started(*args, "--threads", 1, env=env, **options) as command:
        output, errors = command.communicate(timeout=PATIENCE)
    equal(command.returncode, status)
    assert launches()
    first, *rest = errors.decode().splitlines()
    assert "gave wrong bytes" in first, errors
    return output, "".join(rest)


@cases({"encrypt": ("encrypt", *FAST, "plain"),
        "armor": ("encrypt", "-a", *FAST, "plain"),
        "raw": ("decrypt", "--raw", *FAST, "plain"),
        "decrypt": ("decrypt", *WITH_KEY, "stored"),
        "rekey": ("rekey", *WITH_KEY, "--new-key-file", WITH_KEY[1], "stored")})
def test_wrong_bytes_are_made_again_on_the_cpu(*command):
    plain = pattern(9 * CHUNK + 1)
    lorenz("encrypt", *FAST, "-o", "stored", write("plain", plain))
    _, said = run_until_caught(*command, "-o", "out", batch=10, env=FLIPS)
    assert "starting again on the CPU" in said, said
    if command[0] == "decrypt":
        equal(read("out"), lorenz(*command, "--engine", "cpu"))
    else:
        equal(lorenz("decrypt", *WITH_KEY, "out"), plain)


def test_wrong_bytes_on_standard_output():
    command = ("encrypt", *FAST, write("in", pattern(9 * CHUNK)))
    with open(write("log", b"before"), "ab") as log:
        run_until_caught(*command, "--engine", "cuda", batch=10, stdout=log,
                         status=ENGINE)
        equal(read("log"), b"before")
        run_until_caught(*command, batch=10, stdout=log)
    equal(read("log")[:6], b"before")
    equal(lorenz("decrypt", *WITH_KEY, data=read("log")[6:]), read("in"))

    # The messages make the file longer than the command's output alone.
    with open("log", "wb") as log, started(
            *command, "--threads", 1, stdout=log, stderr=log,
            env=faulty_gpu(f"corrupt:{launches_to_open() + 10}")) as both:
        equal(both.wait(PATIENCE), ENGINE)
    assert launches() and b"gave wrong bytes" in read("log")

    # A pipe can only be started again while it has had nothing but the header.
    stored, _ = run_until_caught(*command, batch=2)
    equal(lorenz("decrypt", *WITH_KEY, data=stored), read("in"))
    _, said = run_until_caught(*command, batch=10, status=ENGINE)
    assert "discard all that was written to standard output" in said, said


def test_rekey_in_place_picks_no_gpu():
    lorenz("encrypt", *FAST, "-o", "stored", data=pattern(4 * CHUNK))
    command = ("rekey", *WITH_KEY, "--new-key-file", WITH_KEY[1], "stored")
    lorenz(*command, env=stand_in() | ANY_SIZE)
    equal(launches(), 0)
    lorenz(*command, "--engine", "cuda", env=stand_in())
    assert launches()


def test_rekey_gives_a_caught_gpu_no_second_try():
    lorenz("encrypt", *FAST, "-o", "stored", data=pattern(CHUNK))
    lorenz("rekey", *WITH_KEY, "--new-key-file", WITH_KEY[1], "-c", "plorenz8",
           "-o", "out", "stored", env=faulty_gpu("corrupt:1"),
           says="the CPU takes over")
    equal(launches(), 1)


def check(*args, env=None, **expected):
    """Runs lorenz check, and returns its entries by their engines' names."""
    report = json.loads(lorenz("check", "--json", *args, env=env, **expected))
    return {entry["engine"]: entry for entry in report["devices"]}


def test_check_without_a_gpu():
    if status()["module"] == "loaded":
        raise Skip("the module is loaded")
    found = check(env=stand_in() | NO_GPU)
    equal({name: entry["verdict"] for name, entry in found.items()},
          {"cpu": "right", "kernel": "absent", "cuda": "absent",
           "opencl": "absent"})
    assert "no NVIDIA GPU" in found["cuda"]["reason"]
    fast, slow = found["cpu"]["speeds"]
    equal((fast["steps"], fast["lane_bytes"], slow["steps"]), (16, 512, 3000))
    assert fast["mb_per_second"] > 0 and slow["mb_per_second"] > 0
    mismatch = stand_in() | {"LORENZ_STANDIN_FAIL": "cuInit:1+=803"}
    found = check("--engine", "cuda", env=mismatch, status=SYSTEM, says=": 1")
    assert "reboot" in found["cuda"]["reason"]
    check("--engine", "opencl", status=SYSTEM, says="nothing to check")
    fails(USAGE, "check takes --engine cpu,", "check", "--engine", "cuda:0")


@cases({
    "wrong from the start": ("corrupt", ENGINE, "wrong", "known-answer"),
    "one bit, which samples miss": ("", ENGINE, "wrong", ""),
    "no kernel": ("cuModuleLoadDataEx:1=218", SYSTEM, "unchecked", "refused"),
    "a failed launch": ("cuLaunchKernel:{}", SYSTEM, "unchecked", "cuLaunch"),
    "a hang": ("hang:{}", SYSTEM, "unchecked", "did not answer"),
    "a crash": ("crash:{}", SYSTEM, "unchecked", "ended the process: Abort"),
})
def test_check_names_each_faulty_gpu(fault, exit_status, verdict, reason):
    env = faulty_gpu(fault.format(launches_to_open() + 1))
    env |= {"LORENZ_STANDIN_DEVICES": "2", "LORENZ_GPU_GRACE_MS": "500"}
    env |= {} if fault else FLIPS
    found = check("--engine", "cuda", env=env, status=exit_status,
                  says=": 2")
    equal(list(found), ["cuda:0", "cuda:1"])
    for entry in found.values():
        equal((entry["verdict"], entry["driver"], entry["gpu"]),
              (verdict, "CUDA 11.0", True))
        assert "simulation" in entry["device"] and reason in entry["reason"]


def test_a_gpu_that_refuses_the_kernel_is_not_called_absent():
    shown = status(env=faulty_gpu("cuModuleLoadDataEx:1+=218"))
    assert shown["gpu"].startswith("unusable"), shown


@cases({"wrong": ("corrupt:1",), "refusing": ("cuModuleLoadDataEx:1=218",)})
def test_a_gpu_that_is_passed_over_is_named(fault):
    env = faulty_gpu(fault) | {"LORENZ_STANDIN_DEVICES": "2"}
    assert "another GPU failed" in status(env=env)["gpu"]
    for engine in "auto", "cuda":
        lorenz("encrypt", *FAST, "--engine", engine, write("in", bytes(CHUNK)),
               env=env, says="another GPU failed")


def test_absent_gpu():
    env = stand_in()
    assert "simulation" in status(env=env)["gpu"]
    wrong = status(env=env | {"LORENZ_STANDIN_FAIL": "corrupt"})["gpu"]
    assert wrong.startswith("unusable: ") and "known-answer" in wrong, wrong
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
