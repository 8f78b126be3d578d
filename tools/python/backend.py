# SPDX-License-Identifier: GPL-2.0-only
"""The hooks by which pip builds the package (PEP 517).

The library's source lies outside this directory and has a Makefile, so the
usual back ends would have little left to do, and would need a download.
"""

from __future__ import annotations

import base64
import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
# An sdist keeps its part of the project's tree in "source".
TOP = HERE / "source" if (HERE / "source").is_dir() else HERE.parents[1]
SOURCES = ["LICENSE", "Makefile", "dkms.conf", "kmod", "uhelper/lib",
           "Documentation/python.rst"]
PACKAGE = ["lorenz/__init__.py", "lorenz/_library.py", "lorenz/py.typed"]

VERSION = re.findall('PACKAGE_VERSION="(.*)"', (TOP / "dkms.conf").read_text())[0]
NAME = f"lorenz-{VERSION}"
METADATA = f"""\
Metadata-Version: 2.1
Name: lorenz
Version: {VERSION}
Summary: The bare Lorenz-attractor cipher: for research, not for secrets
License: GPL-2.0-only
Requires-Python: >=3.9
Classifier: Operating System :: POSIX :: Linux
Classifier: Typing :: Typed
Description-Content-Type: text/x-rst

{(TOP / "Documentation/python.rst").read_text("utf-8")}"""

ADVICE = """\
lorenz is compiled as it is installed. That needs Linux, make, a C compiler, and
the headers of libsodium and libmnl. On Debian or Ubuntu:

    sudo apt install make gcc libc6-dev libmnl-dev libsodium-dev
"""


def copy(names: list[str], source: Path, target: Path) -> None:
    for name in names:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        if (source / name).is_dir():
            shutil.copytree(source / name, target / name, ignore=shutil.ignore_patterns(
                ".*", "*.o", "*.ko", "*.mod*"))
        else:
            shutil.copy(source / name, target / name)


def check_tools() -> None:
    compiler = shlex.split(os.environ.get("CC", "cc"))
    for program in "make", compiler[0]:
        if not shutil.which(program):
            sys.exit(f"There is no {program}.\n{ADVICE}")
    flags = shlex.split(os.environ.get("CPPFLAGS", ""))
    if subprocess.run([*compiler, *flags, "-fsyntax-only", "-xc", "-"], text=True,
                      input="#include <sodium.h>\n#include <libmnl/libmnl.h>\n").returncode:
        sys.exit(ADVICE)


def build_library(tree: Path) -> Path:
    """Builds in a copy, which leaves the checkout as it was."""
    check_tools()
    copy(SOURCES, TOP, tree)
    library = f"build/lib/liblorenz.so.{VERSION}"
    # The library looks beside itself for those that it needs.
    flags = os.environ.get("LDFLAGS", "") + " -Wl,-rpath,'$$ORIGIN'"
    subprocess.run(["make", f"-j{len(os.sched_getaffinity(0))}", "B=build",
                    "SANITIZE=", f"LDFLAGS={flags}", library], cwd=tree, check=True,
                   env={"CFLAGS": "-O2", **os.environ, "MAKEFLAGS": ""})
    return tree / library


def dependencies(library: Path) -> dict[str, Path]:
    """Returns the shared libraries that it needs, other than the C library's own."""
    listing = subprocess.check_output(["ldd", library], text=True)
    return {name: Path(path)
            for name, path in re.findall(r"(\S+) => (/.*) \(0x", listing)
            if not re.match(r"(libc|libm|libdl|libpthread|librt)\.|.*ld-", name)}


def licences(soname: str) -> list[Path]:
    """Looks where Debian keeps a library's licence, and where Fedora does."""
    name, _, version = soname.partition(".so.")
    return [*Path("/usr/share/doc").glob(f"{name}{version}/copyright"),
            *Path("/usr/share/licenses").glob(f"{name}/*")]


def record(name: str, data: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest())
    return f"{name},sha256={digest.decode().rstrip('=')},{len(data)}\n"


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    # Any Python can load the library, but it is only for this kind of machine.
    tag = "py3-none-" + re.sub("[-.]", "_", sysconfig.get_platform())
    info = f"{NAME}.dist-info"
    files = {name: (HERE / name).read_bytes() for name in PACKAGE}

    with tempfile.TemporaryDirectory() as tree:
        library = build_library(Path(tree))
        files["lorenz/liblorenz.so"] = library.read_bytes()
        for soname, path in dependencies(library).items():
            files[f"lorenz/{soname}"] = path.read_bytes()
            for licence in licences(soname):
                files[f"{info}/{soname}.{licence.name}"] = licence.read_bytes()

    files[f"{info}/LICENSE"] = (TOP / "LICENSE").read_bytes()
    files[f"{info}/METADATA"] = METADATA.encode()
    files[f"{info}/WHEEL"] = ("Wheel-Version: 1.0\nGenerator: lorenz\n"
                              f"Root-Is-Purelib: false\nTag: {tag}\n").encode()
    records = "".join(record(name, data) for name, data in files.items())
    files[f"{info}/RECORD"] = f"{records}{info}/RECORD,,\n".encode()

    wheel = Path(wheel_directory, f"{NAME}-{tag}.whl")
    with zipfile.ZipFile(wheel, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return wheel.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    sdist = Path(sdist_directory, f"{NAME}.tar.gz")
    with tempfile.TemporaryDirectory() as tree, tarfile.open(sdist, "w:gz") as archive:
        copy(["backend.py", "pyproject.toml", *PACKAGE], HERE, Path(tree))
        copy(SOURCES, TOP, Path(tree, "source"))
        Path(tree, "PKG-INFO").write_text(METADATA, "utf-8")
        archive.add(tree, NAME)
    return sdist.name
