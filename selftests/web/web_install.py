# SPDX-License-Identifier: GPL-2.0-only
"""Tests that "make install" includes the page, and does without it when it must."""

import os
import subprocess

from browser import PAGE
from harness import read
from ktap import BUILD, TOP, Missing, cases, equal


def make(*arguments):
    return subprocess.run(
        ["make", "-C", TOP, *arguments], env=os.environ | {"MAKEFLAGS": ""},
        check=True, stdout=subprocess.PIPE, text=True).stdout


def need_page():
    if not PAGE.exists():
        raise Missing("the page was not built")


def test_the_page_is_installed_and_removed():
    need_page()
    where = (f"B={os.environ.get('B', BUILD)}", f"DESTDIR={os.getcwd()}",
             "PREFIX=/usr")
    make("install", *where)
    equal(read("usr/share/lorenz/index.html"), PAGE.read_bytes())
    make("uninstall", *where)
    assert not os.path.exists("usr/share/lorenz")


@cases({"no compiler": ("WASM_CC=false", "its compilers are not installed"),
        "no libsodium": ("SODIUM=absent", "source could not be fetched")})
def test_it_is_left_out_with_a_note(setting, note):
    need_page()
    assert note in make("page-if-possible", f"B={os.getcwd()}", setting)
    assert not os.path.exists("web/index.html")
