# SPDX-License-Identifier: GPL-2.0-only
"""The command line, and the help, manual and completion that describe it."""

import re
import shlex
import shutil
import subprocess

from harness import LORENZ, USAGE, WITH_KEY, fails, lorenz, pattern, read, write
from ktap import TOP, Missing, cases, equal

MANUAL = TOP / "Documentation/man/lorenz.1"


@cases({line or "nothing": (line, says) for line, says in (
    ("", "name a command"),
    ("scramble", "unknown command 'scramble'"),
    ("encrypt -x", "unknown option '-x'"),
    ("encrypt --raw -xq", "unknown option '-x'"),
    ("--raw -Rq encrypt", "unknown option '-R'"),
    ("encrypt --engine=cpu -xq", "unknown option '-x'"),
    ("encrypt --bogus=hunter2", "unknown option '--bogus';"),
    ("encrypt --password hunter2", "unknown option '--password';"),
    ("encrypt --password=hunter2", "unknown option '--password';"),
    ("encrypt --raw=yes", "unexpected value for '--raw'"),
    ("encrypt -o", "-o needs a value"),
    ("encrypt --key-file", "--key-file needs a value"),
    ("encrypt -o a -o b", "--output is given twice"),
    ("encrypt a b", "unexpected argument 'b'; name the output with -o"),
    ("rekey a b", "'b'; give one input at a time"),
    ("decrypt a /dev/null", "'/dev/null'; give one input at a time"),
    ("encrypt a /dev/null", "'/dev/null'; encrypt takes one input"),
    ("keygen /dev/null", "'/dev/null'; try"),
    ("encrypt -o c a b", "'b'; encrypt takes one input, so pack several"),
    ("decrypt -o c a b", "'b'; give one input at a time"),
    ("encrypt \u2013o out in", "'\u2013o' has a typographic dash"),
    ("encrypt in \u2014key-file k", "'\u2014key-file' has a typographic dash"),
    ("encrypt -\u2013key-file k", "'-\u2013key-file' has a typographic dash"),
    ("encrypt --key\u2011file k", "'--key\u2011file' has a typographic dash"),
    ("\u2212c lorenz encrypt", "'\u2212c' has a typographic dash"),
    ("encrypt \u2013password=hunter2", "'\u2013password' has a"),
    ("encrypt -\xe9", "unknown option '-\xe9'"),
    ("rekey", "rekey needs a FILE"),
    ("rekey --raw a", "rekey does not take --raw"),
    ("rekey --new-key-file a --new-password-file b c", "not both"),
    ("encrypt --new-key-file a", "encrypt does not take --new-key-file"),
    ("encrypt --raw --armor", "--armor is for containers"),
    ("encrypt -c aes", "unknown cipher 'aes'"),
    ("encrypt -c lorenz7", "8 to 1000000"),
    ("encrypt --engine gpu", "unknown engine 'gpu'"),
    ("encrypt --threads 0", "from 1 to 1024"),
    ("encrypt --threads -1", "from 1 to 1024"),
    ("encrypt --threads 2x", "from 1 to 1024"),
    ("encrypt --threads 4294967297", "from 1 to 1024"),
    ("encrypt --key-len 129", "from 1 to 128"),
    ("encrypt --key-file a --password-file b", "not both"),
    ("encrypt --raw --key-file a", "--raw needs -c"),
    ("decrypt --raw -c lorenz --password-file a", "--raw needs --key-file"),
    ("encrypt --iv 0000", "--iv needs --raw"),
    ("encrypt --key-len 32", "--key-len needs --raw"),
    ("keygen", "keygen needs -o"),
    ("keygen -o a -c lorenz", "keygen does not take --cipher"),
    ("status now", "unexpected argument 'now'"),
)})
def test_misuse(line, says):
    fails(USAGE, says, *line.split())


CIPHER_OPTIONS = ("--cipher=lorenz --output=x --key-file=x --password-file=x --armor "
                  "--engine=cpu --threads=1 --force --quiet")
OPTIONS_OF = {
    "encrypt": f"{CIPHER_OPTIONS} --raw --iv=00 --key-len=1",
    "decrypt": f"{CIPHER_OPTIONS} --raw --iv=00 --key-len=1",
    "rekey": f"{CIPHER_OPTIONS} --new-key-file=x --new-password-file=x",
    "keygen": "--output=x --force --quiet",
    "check": "--engine=cpu --json",
    "info": "",
    "status": "",
}


def test_each_command_takes_just_its_own_options():
    """An option that is accepted lets the command go on to refuse the extra file."""
    for option in set(" ".join(OPTIONS_OF.values()).split()):
        for command, taken in OPTIONS_OF.items():
            says = "unexpected argument" if option in taken.split() else "does not take"
            fails(USAGE, says, command, option, "a", "b")


def test_file_may_be_named_with_a_dash():
    stored = lorenz("encrypt", *WITH_KEY, write("\u2013notes", b"text"))
    equal(lorenz("decrypt", *WITH_KEY, data=stored), b"text")


def test_version():
    version = re.search('VERSION="(.*)"', (TOP / "dkms.conf").read_text())[1]
    for spelling in "--version", "-V", "version":
        equal(lorenz(spelling).decode(), f"lorenz {version}\n")


def test_help():
    text = lorenz("--help")
    for spelling in ["-h"], ["help"], ["encrypt", "--help"]:
        equal(lorenz(*spelling), text)
    assert max(map(len, text.splitlines())) < 80


def test_examples_in_the_help_work():
    """Examples that would prompt are given a key file instead."""
    text = lorenz("--help").decode().split("Examples:\n")[1].split("\n\n")[0]
    script = re.sub(r"(crypt|rekey) (?!.*--key-file)", r"\1 --key-file k ", text)
    for name in "k", "notes.txt", "data":
        write(name, pattern(32))
    output = subprocess.check_output(
        ["bash", "-eo", "pipefail", "-c",
         f'lorenz() {{ {shlex.quote(LORENZ)} "$@"; }}\n{script}'])
    equal(output, pattern(32) + b"data\n")
    equal(len(read("raw")), 32)


def complete(*words):
    """Returns the offers, with "<files>" where readline is to add those."""
    script = f"""
        . {shlex.quote(str(TOP / 'tools/cli/lorenz.bash'))}
        compopt() {{ echo '<files>'; }}
        COMP_WORDS=(lorenz "$@") COMP_CWORD=$#
        _lorenz lorenz "${{COMP_WORDS[-1]#=}}" "${{COMP_WORDS[-2]}}"
        echo "${{COMPREPLY[@]}}"
    """
    return subprocess.check_output(["bash", "-c", script, "-", *words],
                                   text=True).split()


@cases({line + "<Tab>": (line, offers) for line, offers in (
    ("", "encrypt decrypt rekey keygen info status check"),
    ("d", "decrypt"),
    ("--v", "--version"),
    ("-c lorenz e", "encrypt"),
    ("--cipher = lorenz e", "encrypt"),
    ("encrypt ", "<files>"),
    ("encrypt -c p", "plorenz plorenz16"),
    ("encrypt --engine c", "cpu cuda"),
    ("encrypt --engine = k", "kernel"),
    ("encrypt --engine =", "auto cpu cuda opencl kernel"),
    ("decrypt --key-file ", "<files>"),
    ("decrypt --threads ", ""),
    ("decrypt --ke", "--key-file --key-len"),
    ("decrypt a,-b", "<files>"),
    ("rekey --n", "--new-key-file --new-password-file"),
    ("rekey --new-key-file ", "<files>"),
    ("rekey ", "<files>"),
    ("keygen -o ", "<files>"),
    ("info $(echo)", "<files>"),
    ("status ", ""),
    ("check ", "--engine --json --help"),
)})
def test_completion(line, offers):
    equal(complete(*line.split(" ")), offers.split())


def test_every_option_is_documented_and_completed():
    source = (TOP / "tools/cli/commands/options.c").read_text()
    options = {"--" + name for name in re.findall(r'\t{ "([a-z-]+)", ', source)}
    equal(set(complete("encrypt", "-") + complete("rekey", "-")
              + complete("check", "-") + complete("-")),
          options)
    for text in lorenz("--help").decode(), MANUAL.read_text().replace("\\-", "-"):
        equal(options - set(re.findall("--[a-z-]+", text)), set())


def test_manual_is_well_formed():
    if not shutil.which("groff"):
        raise Missing("no groff")
    equal(subprocess.check_output(["groff", "-man", "-Tutf8", "-ww", "-z", MANUAL],
                                  stderr=subprocess.STDOUT), b"")
