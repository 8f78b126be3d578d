# SPDX-License-Identifier: GPL-2.0-only
"""Tests that pip builds the package, and that it works away from its source."""

import atexit
import functools
import glob
import importlib
import importlib.util
import os
import pathlib
import platform
import shutil
import subprocess
import sys
import tempfile
import textwrap

from harness import NO_OPENCL
from ktap import PATIENCE, TOP, Missing, cases, equal

PROJECT = TOP / "tools" / "python"

# This runs without site-packages, and so without numpy. It prints the libraries in use.
USE = """
import sys
sys.path.insert(0, sys.argv[1])
import lorenz
assert lorenz.encrypt(bytes(range(4)), key=b"123456", iv=bytes(32)).hex() == "4c1482bc"
print(*{line.split()[-1] for line in open("/proc/self/maps")
        if any(name in line for name in ("liblorenz", "libsodium", "libmnl"))})
"""


def run(*command, succeeds=True, **environment):
    done = subprocess.run(command, env=os.environ | environment, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          timeout=5 * PATIENCE)
    assert (done.returncode == 0) == succeeds, done.stdout
    return done.stdout


def pip(*arguments, **options):
    if not importlib.util.find_spec("pip"):
        raise Missing("no pip")
    return run(sys.executable, "-m", "pip", "--isolated", "--no-cache-dir",
               "--disable-pip-version-check", *arguments, "--no-index", **options)


def unpacked_sdist():
    run(sys.executable, "-Bc", "import backend; backend.build_sdist('.')",
        PYTHONPATH=str(PROJECT))
    sdist, = glob.glob("*.tar.gz")
    run("tar", "xf", sdist)
    return pathlib.Path(sdist.removesuffix(".tar.gz")).resolve()


@functools.cache
def installed():
    """Compiling is slow, so one build goes from the sdist through git to a wheel.

    The repository has the project's layout, but only the files of the sdist.
    """
    if not shutil.which("git"):
        raise Missing("no git")
    sdist = unpacked_sdist()
    (sdist / "source").rename("repository")
    os.renames(sdist, "repository/tools/python")
    git = "git", "-C", "repository", "-c", "user.name=test", "-c", "user.email="
    run(*git, "init")
    run(*git, "add", ".")
    run(*git, "commit", "--no-gpg-sign", "--no-verify", "-m", "Test")
    pip("wheel", f"git+file://{os.getcwd()}/repository#subdirectory=tools/python")
    shutil.rmtree("repository")

    wheel, = glob.glob("*.whl")
    assert wheel.endswith(f"-py3-none-linux_{platform.machine()}.whl"), wheel
    site = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, site)
    pip("install", "--no-compile", "--target", site, wheel)
    return site


@functools.cache
def package():
    os.environ.update(NO_OPENCL)
    sys.path.insert(0, installed())
    return importlib.import_module("lorenz")


def test_from_a_git_url_through_a_wheel():
    site = pathlib.Path(installed()).resolve()
    used = run(sys.executable, "-IBSc", USE, site).split()
    equal([pathlib.Path(path).parent for path in used], [site / "lorenz"] * 3)
    assert (site / "lorenz" / "py.typed").exists()
    assert (site / f"lorenz-{package().__version__}.dist-info").exists()


@cases({"compiler": [{"CC": "absent-cc"}], "headers": [{"CPPFLAGS": "-nostdinc"}]})
def test_an_sdist_names_what_is_missing(environment):
    said = run(sys.executable, "-Bc", "import backend; backend.build_wheel('.')",
               succeeds=False, PYTHONPATH=str(unpacked_sdist()), **environment)
    assert "apt install make gcc" in said and "Traceback" not in said, said


def test_the_manuals_example():
    package()
    if not importlib.util.find_spec("numpy"):
        raise Missing("no numpy")
    manual = (TOP / "Documentation" / "python.rst").read_text()
    example = manual.split(".. code:: python")[1].split("\nInstalling")[0]
    assert "assert" in example
    exec(textwrap.dedent(example), {})
