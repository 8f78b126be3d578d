# SPDX-License-Identifier: GPL-2.0-only
"""Nothing is lost, and nothing partial is left."""

import os
import resource
import signal
import stat
import threading

from harness import (CHUNK, DAMAGED, FAST, FIXTURES, KEY, REFUSED, SYSTEM,
                     WITH_KEY, fails, finish, lorenz, only_files, pattern, read,
                     started, unread, write)
from ktap import BUILD, PATIENCE, cases, equal, wait_until

GOOD = ("decrypt", *WITH_KEY, FIXTURES / "good-three-chunks")
BAD = ("decrypt", *WITH_KEY, FIXTURES / "flipped-last-byte")
PLAIN = pattern(1100)

# This is more than a pipe holds, so once it is written the command is under way.
PLENTY = bytes(40 * CHUNK)


def lacking(calls):
    return {"LD_PRELOAD": str(BUILD / "selftests/cli/weakfs.so"),
            "WEAKFS": calls}


on_each_file_system = cases({
    "with O_TMPFILE": ({},),
    "like FAT": (lacking("tmpfile link"),),
    "like NFS": (lacking("tmpfile noreplace"),),
    "like FUSE": (lacking("tmpfile noreplace link"),)})


def mode(name):
    return stat.S_IMODE(os.stat(name).st_mode)


@on_each_file_system
def test_file_is_replaced_only_by_force_and_on_success(env):
    fails(DAMAGED, "damaged", *BAD, "-o", "out", env=env)
    only_files()
    lorenz(*GOOD, "-o", "out", env=env)
    equal(read("out"), PLAIN)

    write("out", b"old")
    fails(REFUSED, "--force", *GOOD, "-o", "out", env=env)
    fails(DAMAGED, "damaged", *BAD, "--force", "-o", "out", env=env)
    equal(read("out"), b"old")
    lorenz(*GOOD, "--force", "-o", "out", env=env)
    equal(read("out"), PLAIN)
    only_files("out")


@on_each_file_system
def test_file_that_appears_meanwhile_is_kept(env):
    with started("encrypt", *FAST, "-o", "out", env=env) as process:
        process.stdin.write(PLENTY)
        equal([name[:8] for name in os.listdir()], [".lorenz-"] if env else [])
        write("out", b"theirs")
        finish(process, status=REFUSED, says="exists")
    equal(read("out"), b"theirs")
    only_files("out")


@cases({f"{number.name}, {kind}": (number, env)
        for kind, env in (("unnamed", {}), ("named", lacking("tmpfile")))
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP,
                       signal.SIGKILL)
        if number != signal.SIGKILL or not env})
def test_signal_leaves_nothing(number, env):
    write("out", b"old")
    with started("encrypt", *FAST, "-f", "-o", "out", env=env) as process:
        process.stdin.write(PLENTY)
        process.send_signal(number)
        equal(process.wait(PATIENCE), -number)
    equal(read("out"), b"old")
    only_files("out")


def test_every_other_fatal_signal_removes_a_named_temporary():
    for number in (signal.SIGQUIT, signal.SIGPIPE, signal.SIGALRM, signal.SIGUSR1,
                   signal.SIGUSR2, signal.SIGXCPU, signal.SIGABRT):
        with started("encrypt", *FAST, "-o", "out", env=lacking("tmpfile"),
                     preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as process:
            process.stdin.write(PLENTY)
            process.send_signal(number)
            equal(process.wait(PATIENCE), -number)
        only_files()


def test_ignored_hangup_stays_ignored():
    def nohup():
        signal.signal(signal.SIGHUP, signal.SIG_IGN)

    with started("encrypt", *FAST, "-o", "out", preexec_fn=nohup) as process:
        process.stdin.write(PLENTY)
        process.send_signal(signal.SIGHUP)
        finish(process)
    equal(lorenz("decrypt", *WITH_KEY, "out"), PLENTY)


@on_each_file_system
def test_write_that_fails_part_way(env):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (9 * CHUNK, 9 * CHUNK))

    fails(SYSTEM, "cannot write out: File too large", "encrypt", *FAST,
          "-o", "out", data=PLENTY, env=env, preexec_fn=limit)
    only_files()


@on_each_file_system
def test_empty_pipe_keeps_what_it_replaces(env):
    command = ("encrypt", *FAST, "-f", "-o", "out")
    for old, kept in (b"first", "out.old"), (bytes(148), "out.old.2"):
        write("out", old)
        lorenz(*command, "-q", env=env, says=f"kept as {os.getcwd()}/{kept}\n")
        equal(read(kept), old)
        equal(lorenz("decrypt", *WITH_KEY, "out"), b"")
    only_files("out", "out.old", "out.old.2")


def test_empty_pipe_keeps_nothing_needlessly():
    command = ("encrypt", *FAST, "-f", "-o", "out")
    write("out", b"")
    for more in (), ("--armor",), ():
        lorenz(*command, *more)
    write("out", b"old")
    lorenz(*command, data=b"new")
    lorenz(*command, write("empty", b""))
    only_files("out", "empty")


def test_empty_pipe_and_the_longest_name():
    name = write("x" * 251 + ".old", b"old")
    lorenz("decrypt", "--raw", *FAST, "-f", "-o", name, says="is kept as")
    equal(read("x" * 249 + ".old.2"), b"old")


def test_disk_found_full_only_when_syncing():
    fails(SYSTEM, "No space left", *GOOD, "-f", "-o", write("out", b"old"),
          env=lacking("space"))
    equal(read("out"), b"old")
    only_files("out")


def test_standard_output_found_full_only_when_closed():
    with open("out", "wb") as out:
        fails(SYSTEM, "quota exceeded", *GOOD, stdout=out, env=lacking("quota"))


@cases({"shrinks": (-1, REFUSED, "in changed while it was read"),
        "is rewritten": (0, REFUSED, "in changed while it was read"),
        "grows": (1, 0, "warning: in grew while it was read")})
def test_input_that_meanwhile(more, status, says):
    os.utime(write("in", PLENTY), (0, 0))
    with started("encrypt", *FAST, "--threads", 1, "in") as process:
        process.stdout.read(1)
        write("in", bytes(len(PLENTY) + more))
        finish(process, status=status, says=says)


def test_input_may_change_until_the_key_is_given():
    os.mkfifo("fifo")
    with started("encrypt", "--key-file", "fifo", write("in", b"first")) as process:
        with open("fifo", "wb", buffering=0) as key:
            key.write(KEY)
            wait_until(lambda: not unread(key))
            write("in", b"new")
        equal(lorenz("decrypt", *WITH_KEY, data=finish(process)), b"new")


def test_full_standard_output():
    with open("/dev/full", "wb") as full:
        for command in GOOD, ("--help",), ("keygen", "-o", "-"):
            fails(SYSTEM, "No space left", *command, stdout=full)


def test_unreadable_input_is_not_taken_for_empty():
    command = ("encrypt", *FAST, "-o", "out")
    fails(SYSTEM, "cannot read standard input", *command,
          preexec_fn=lambda: os.close(0))
    fails(SYSTEM, "is a directory", *command, ".")
    fails(SYSTEM, "cannot open absent", *command, "absent")
    only_files()


def test_closed_streams_do_not_become_the_output():
    fails(SYSTEM, "cannot write", *GOOD, preexec_fn=lambda: os.close(1))
    lorenz("encrypt", "--key-file", write("key", b"short"), "-o", "out",
           data=b"text", preexec_fn=lambda: os.closerange(1, 3))
    equal(lorenz("decrypt", "--key-file", "key", "out"), b"text")


def test_input_is_never_the_output():
    write("in", b"text")
    os.link("in", "hard")
    os.symlink("in", "soft")
    command = ("encrypt", *FAST, "--force")
    for name in "in", "./in", "hard", "soft":
        fails(REFUSED, "same file as the input", *command, "-o", name, "in")
        fails(REFUSED, "same file as the input", *command, "-o", "in", name)
    with open("in", "rb") as source, open("in", "ab") as sink:
        fails(REFUSED, "same file", *command, "-o", "hard", stdin=source)
        fails(REFUSED, "same file", *command, "in", stdout=sink)
    equal(read("in"), b"text")


def test_key_is_never_the_output():
    os.symlink(write("key", KEY), "link")
    for option in "--key-file", "--password-file":
        fails(REFUSED, "same file as the key", "encrypt", option, "key",
              "--force", "-o", "link")
    equal(read("key"), KEY)


def test_link_is_followed_and_kept():
    os.mkdir("there")
    os.symlink("there/target", "link")
    fails(REFUSED, "link to a missing file", *GOOD, "-f", "-o", "link")
    write("there/target", b"old")
    fails(REFUSED, "--force", *GOOD, "-o", "link")
    lorenz(*GOOD, "-f", "-o", "link")
    assert os.path.islink("link")
    equal(read("there/target"), PLAIN)


def test_impossible_outputs_fail_before_the_prompt():
    for name, says in (("", "No such file"), ("no/out", "No such file"),
                       ("no/", "No such file"), (".", "Is a directory"),
                       ("x" * 300, "too long")):
        fails(SYSTEM, says, "encrypt", "-f", "-o", name)
    only_files()


def test_odd_names():
    for name in "x" * 255, "-c", "a b\n$(c)%s":
        lorenz(*GOOD, "-o", name)
        lorenz(*GOOD, "-f", "-o", name)
        stored = lorenz("encrypt", *FAST, "--", name)
        equal(lorenz("decrypt", *WITH_KEY, data=stored), PLAIN)
    fails(SYSTEM, r"a\x1b[2J\x0a\xc2\x9bé", "info", "a\x1b[2J\n\x9bé")


def test_null_device():
    lorenz(*GOOD, "-o", "/dev/null")
    lorenz("encrypt", *FAST, "-o", "/dev/null", "/dev/null")
    fails(DAMAGED, "damaged", *BAD, "-o", "/dev/null")
    assert stat.S_ISCHR(os.stat("/dev/null").st_mode)


def test_fifos():
    os.mkfifo("in")
    os.mkfifo("out")
    stored = lorenz("encrypt", *FAST, data=PLENTY)
    threading.Thread(target=write, args=("in", stored), daemon=True).start()
    with started("decrypt", *WITH_KEY, "-o", "out", "in") as process:
        equal(read("out"), PLENTY)
        finish(process)
    assert stat.S_ISFIFO(os.stat("out").st_mode)


def test_dev_stdout_appends_like_standard_output():
    with open(write("log", b"before"), "ab") as log:
        lorenz(*GOOD, "-o", "/dev/stdout", stdout=log)
    equal(read("log"), b"before" + PLAIN)


def test_non_blocking_pipes():
    def unblock():
        os.set_blocking(0, False)
        os.set_blocking(1, False)

    stored = lorenz("encrypt", *FAST, data=PLENTY, preexec_fn=unblock)
    equal(lorenz("decrypt", *WITH_KEY, data=stored, preexec_fn=unblock), PLENTY)


def test_reader_that_leaves_ends_it_quietly():
    with started("encrypt", *FAST, "/dev/zero") as process:
        process.stdout.read(1)
        process.stdout.close()
        equal(process.wait(PATIENCE), -signal.SIGPIPE)
        equal(process.stderr.read(), b"")


def test_new_file_is_no_more_open_than_the_input():
    for given, expected in (0o600, 0o600), (0o440, 0o640), (0o777, 0o644):
        os.chmod(write(f"in{given}", b"text"), given)
        lorenz("encrypt", *FAST, "-o", f"out{given}", f"in{given}")
        equal(mode(f"out{given}"), expected)
    lorenz("encrypt", *FAST, "-o", "piped", umask=0o027)
    equal(mode("piped"), 0o640)
