# SPDX-License-Identifier: GPL-2.0-only
"""That pip builds the package, and that it works away from its source."""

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

from harness import ALL, NO_OPENCL, PATIENCE, TOP, Missing, cases, equal

PROJECT = TOP / "tools" / "python"

# Without site-packages, and so without numpy. It prints the libraries in use.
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


@functools.cache
def installed():
    """Installs from a repository of the present files, and then removes that."""
    if not shutil.which("git"):
        raise Missing("no git")
    site = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, site)
    with tempfile.TemporaryDirectory() as repository:
        git = "git", f"--git-dir={repository}/.git", "-C", TOP, "--work-tree=."
        run("git", "init", repository)
        run(*git, "add", "LICENSE", "Makefile", "dkms.conf", "Documentation",
            "kmod", "uhelper", "tools")
        run(*git, "-c", "user.name=test", "-c", "user.email=", "commit",
            "--no-gpg-sign", "--no-verify", "-m", "Test")
        pip("install", "--target", site,
            f"git+file://{repository}#subdirectory=tools/python")
    return site


@functools.cache
def package():
    os.environ.update(NO_OPENCL)
    sys.path.insert(0, installed())
    return importlib.import_module("lorenz")


def works_alone(site):
    used = run(sys.executable, "-ISc", USE, site).split()
    equal([pathlib.Path(path).parent for path in used],
          [pathlib.Path(site, "lorenz").resolve()] * 3)
    assert pathlib.Path(site, "lorenz", "py.typed").exists()


def test_from_a_git_url():
    works_alone(installed())
    assert glob.glob(f"{installed()}/lorenz-{package().__version__}.dist-info")


@cases({"unoptimised": []} if ALL else {})
def test_from_an_sdist_through_a_wheel():
    run(sys.executable, "-Bc", "import backend; backend.build_sdist('.')",
        PYTHONPATH=str(PROJECT))
    pip("wheel", *glob.glob("*.tar.gz"), CFLAGS="-O0")
    wheel, = glob.glob("*.whl")
    assert wheel.endswith(f"-py3-none-linux_{platform.machine()}.whl"), wheel
    pip("install", "--target", "site", wheel)
    works_alone("site")


@cases({"compiler": [{"CC": "absent-cc"}], "headers": [{"CPPFLAGS": "-nostdinc"}]})
def test_what_is_missing_is_named(environment):
    said = run(sys.executable, "-Bc", "import backend; backend.build_wheel('.')",
               succeeds=False, PYTHONPATH=str(PROJECT), **environment)
    assert "apt install make gcc" in said and "Traceback" not in said, said


def test_the_manuals_example():
    package()
    if not importlib.util.find_spec("numpy"):
        raise Missing("no numpy")
    manual = (TOP / "Documentation" / "python.rst").read_text()
    example = manual.split(".. code:: python")[1].split("\nInstalling")[0]
    assert "assert" in example
    exec(textwrap.dedent(example), {})
