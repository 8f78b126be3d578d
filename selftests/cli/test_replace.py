# SPDX-License-Identifier: GPL-2.0-only
"""A replaced file keeps all but its contents, or else is not replaced."""

import os
import shutil
import struct

from harness import FIXTURES, KEY, LORENZ, REFUSED, fails, lorenz, read, write
from ktap import Skip, cases, equal
from test_output import lacking

OWNER, GUEST, SERVICE = 4001, 4002, 33
ACL = "system.posix_acl_access"
OLD = read(FIXTURES / "good-one-chunk")
REKEY = ("rekey", "--key-file", "key", "--new-key-file", "key", "c")
FORCE = ("decrypt", "--key-file", "key", "-f", "-o", "c", "in")
KEYGEN = ("keygen", "-f", "-o", "c")

by_each_command = cases({"rekey": (REKEY,), "--force": (FORCE,)})


def acl_for(user):
    nobody = 2**32 - 1
    entries = ((1, 6, nobody), (2, 6, user), (4, 0, nobody), (16, 6, nobody),
               (32, 0, nobody))
    return b"\2\0\0\0" + b"".join(struct.pack("<HHI", *e) for e in entries)


def set_attribute(name, attribute, value):
    try:
        os.setxattr(name, attribute, value)
    except OSError as error:
        raise Skip(f"cannot set {attribute} here") from error


def set_up(mode, owner=None):
    for name, data in ("key", KEY), ("in", OLD), ("c", OLD):
        write(name, data)
    if owner:
        try:
            os.chown("c", *owner)
        except OSError as error:
            raise Skip("acting as other users takes root") from error
    os.chmod("c", mode)


def acting_as(user, *groups):
    """The build directory may be closed to other users."""
    os.chmod(".", 0o777)
    return dict(executable=shutil.copy(LORENZ, "./lorenz"), user=user,
                group=user, extra_groups=groups)


def attributes():
    stat = os.stat("c")
    return (stat.st_uid, stat.st_gid, stat.st_mode,
            {name: os.getxattr("c", name) for name in os.listxattr("c")})


def keeps_all(command, **options):
    before = attributes()
    lorenz(*command, **options)
    assert read("c") != OLD
    equal(attributes(), before)


def is_refused(command, loss, **options):
    before = attributes()
    fails(REFUSED, f"without losing its {loss} (", *command, **options)
    equal((read("c"), attributes()), (OLD, before))


@by_each_command
def test_acl_and_attributes_stay_with(command):
    set_up(0o600)
    for name, value in (ACL, acl_for(GUEST)), ("user.a", b"x"), ("user.b", b""):
        set_attribute("c", name, value)
    keeps_all(command)


@by_each_command
def test_directorys_acl_is_not_added_by(command):
    set_up(0o640)
    set_attribute(".", "system.posix_acl_default", acl_for(GUEST))
    keeps_all(command)


@by_each_command
def test_root_leaves_the_file_to_its_owner_with(command):
    set_up(0o660, (OWNER, SERVICE))
    keeps_all(command)


@by_each_command
def test_owner_keeps_a_group_and_a_read_only_files_attributes_with(command):
    set_up(0o440, (OWNER, SERVICE))
    set_attribute("c", "user.note", b"x")
    keeps_all(command, umask=0o277, **acting_as(OWNER, SERVICE))


@cases({"rekey": (REKEY,), "--force": (FORCE,), "keygen": (KEYGEN,)})
def test_guest_cannot_take_the_file_with(command):
    set_up(0o600, (OWNER, OWNER))
    set_attribute("c", ACL, acl_for(GUEST))
    is_refused(command, "owner", **acting_as(GUEST))


@by_each_command
def test_group_that_cannot_be_set_stops(command):
    set_up(0o640, (OWNER, SERVICE))
    is_refused(command, "group", **acting_as(OWNER))


@by_each_command
def test_file_system_needs_no_locks_or_attributes_for(command):
    set_up(0o640)
    keeps_all(command, env=lacking("locks attributes"))


def test_file_need_not_be_readable():
    set_up(0o200, (OWNER, OWNER))
    keeps_all(FORCE, **acting_as(OWNER))


def test_label_that_cannot_be_set_stops_it():
    set_up(0o600, (OWNER, OWNER))
    set_attribute("c", "security.label", b"x")
    is_refused(REKEY, "attribute security.label", **acting_as(OWNER))
    keeps_all(REKEY)


def test_attribute_that_cannot_be_read_stops_it():
    set_up(0o200, (OWNER, OWNER))
    set_attribute("c", "user.note", b"x")
    is_refused(FORCE, "attribute user.note", **acting_as(OWNER))


def test_refusal_comes_before_the_prompt_and_its_advice_works():
    set_up(0o666, (OWNER, OWNER))
    guest = acting_as(GUEST)
    fails(REFUSED, "a new file with -o", "rekey", "--key-file", "key", "c", **guest)
    lorenz(*REKEY, "-o", "mine", **guest)


def test_new_key_keeps_its_owner_but_is_private():
    set_up(0o600, (OWNER, SERVICE))
    set_attribute("c", ACL, acl_for(GUEST))
    lorenz(*KEYGEN)
    equal(attributes()[:3], (OWNER, SERVICE, 0o100600))
    assert ACL not in os.listxattr("c")


def test_privileges_do_not_pass_to_new_contents():
    set_up(0o6755)
    lorenz(*FORCE)
    equal(os.stat("c").st_mode, 0o100755)


def test_capabilities_do_not_pass_to_new_contents():
    """The output is empty, since the kernel itself drops them on a write."""
    revision_2, net_raw = 0x02000000, 1 << 13
    set_up(0o755)
    write("in", read(FIXTURES / "good-empty"))
    set_attribute("c", "security.capability",
                  struct.pack("<5I", revision_2, net_raw, 0, 0, 0))
    lorenz(*FORCE)
    assert "security.capability" not in os.listxattr("c")


def test_other_hard_links_draw_a_warning():
    set_up(0o600)
    os.link("c", "hard")
    lorenz(*FORCE, says="other hard links, which keep the old contents")
    equal(read("hard"), OLD)
