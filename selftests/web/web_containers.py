# SPDX-License-Identifier: GPL-2.0-only
"""The form, against the command: both directions, and the same explanations."""

import os
import random
import re
import unicodedata

from selenium.webdriver import Keys

from browser import BROWSERS, only_with_all, page
from harness import (CHUNK, FIXTURES, PASSWORD, WITH_KEY, fixture_rows, lorenz,
                     pattern, read, started, write)
from ktap import ALL, cases, equal, wait_until

KEY_FILE = FIXTURES / "key"
TEXT = "Grüße, 蝶 \U0001f98b\nשלום <b>&amp;</b>\n"
LIMIT = 1 << 30

FILES = {"several runs": ("plorenz16", 5 * CHUNK + 7)}
if ALL:
    FILES |= {"whole chunks": ("plorenz16", 4 * CHUNK),
              "sequential runs": ("lorenz16", (4 << 20) + CHUNK + 1),
              "a slow run each": ("plorenz", CHUNK + 1),
              "another step count": ("lorenz77", 1000)}

# This script makes the next encryption take its header and keys from a container and
# its key file, which spares the seconds that hashing a password takes.
BORROW_KEYS = """
const [variant, data, secret] = arguments, send = Worker.prototype.postMessage;
Worker.prototype.postMessage = function ({name, request}) {
    Worker.prototype.postMessage = send;
    if (name === "create" && request.variant === variant)
        [name, request] = ["unlock", {data: Uint8Array.from(data),
                                      secret: Uint8Array.from(secret), name: ""}];
    this.postMessage({name, request});
};
"""


def command(verb, *arguments, data):
    """Runs the command quietly, or on a busy machine it would remark on its speed."""
    return lorenz(verb, "-q", *arguments, data=data)


def with_password(password=PASSWORD):
    return "--password-file", write("password", password.encode())


def borrow_keys(browser, variant):
    empty = command("encrypt", "-c", variant, *WITH_KEY, data=b"")
    browser.run(BORROW_KEYS, variant, list(empty), list(read(KEY_FILE)))


def explanation(name, *secret):
    """Returns what the command says of a file, warnings included."""
    with started("decrypt", *secret, "-o", "/dev/null", name) as process:
        errors = process.communicate()[1].decode()
    return errors.removeprefix("lorenz: ").rstrip("\n")


@cases(BROWSERS)
def test_a_message_goes_to_the_command(start):
    """The password has a mark and a blank, as if pasted from a file."""
    browser = page(start)
    password = f"\ufeff{PASSWORD} "
    equal(browser.submit("encrypt", message=TEXT, password=password,
                         variant="plorenz"), "")
    assert "begins or ends with a space" in browser.text("warnings")
    armor = browser.value("output")
    assert armor.startswith("-----BEGIN LORENZ MESSAGE-----\n")
    equal(browser.save(), ("message.lrz.txt", armor.encode()))
    equal(command("decrypt", *with_password(password), data=armor.encode()),
          TEXT.encode())
    browser["turn"].click()
    equal(browser.value("message"), armor)
    assert browser["decrypt"].is_selected()


# Hashing a password is slow, so the quick tier does it seldom.
@cases({"key file": [False]} | ({"password": [True]} if ALL else {}))
def test_a_message_comes_from_the_command(typed):
    browser = page()
    reply = command("encrypt", "--armor", *with_password() if typed else WITH_KEY,
                    data=TEXT.encode())
    secret = {"password": PASSWORD} if typed else {"key_file": KEY_FILE}
    quoted = re.sub("(?m)^", "> ", f"You wrote:\n{reply.decode()}")
    equal(browser.submit("decrypt", message=quoted, **secret), "")
    equal(browser.value("output"), TEXT)


@cases(FILES | {"one byte": ("lorenz", 1)})
def test_a_file_goes_to_the_command(variant, size):
    browser = page()
    data = random.Random(size).randbytes(size)
    # One case hashes its password, and so makes the header that it asks for.
    hashed = variant == "lorenz77"
    if not hashed:
        borrow_keys(browser, variant)
    equal(browser.submit("encrypt", file=write("données.bin", data),
                         password=PASSWORD, variant=variant), "")
    name, container = browser.save()
    equal(name, "données.bin.lrz")
    secret = with_password() if hashed else WITH_KEY
    equal(command("decrypt", "-c", variant, *secret, data=container), data)


@cases(FILES | {"empty": ("lorenz", 0)} |
       ({"armor in pieces": ("plorenz16", 4 << 20, "--armor")} if ALL else {}))
def test_a_file_comes_from_the_command(variant, size, *options):
    browser = page()
    data = random.Random(size).randbytes(size)
    command("encrypt", "-c", variant, *options, *WITH_KEY, "-o", "data.lrz",
            data=data)
    equal(browser.submit("decrypt", file="data.lrz", key_file=KEY_FILE), "")
    equal(browser.save(), ("data", data))
    cores = browser.run("return navigator.hardwareConcurrency")
    workers = min(cores, size // CHUNK + 1) if variant[0] == "p" else 1
    assert browser.text("notice").endswith(
        f" s, on {workers} cores." if workers > 1 else " s.")


def test_a_long_text_is_saved_but_not_shown():
    browser = page()
    text = b"word\n" * 30000
    command("encrypt", "-c", "plorenz16", *WITH_KEY, "-o", "x.lrz", data=text)
    equal(browser.submit("decrypt", file="x.lrz", key_file=KEY_FILE), "")
    equal(browser.value("output"), "")
    assert browser["unshown"].is_displayed()
    equal(browser.save()[1], text)


def fixtures():
    """Returns a case for each fixture, or in the quick tier for each kind of outcome."""
    quick = ("good-sequential wrong-password too-much-memory flipped-text "
             "cut-between-chunks armor-utf16").split()
    return {name: (name, secret, status, size)
            for name, secret, status, size, says in fixture_rows()
            if "encrypted with" not in (says or "") and (ALL or name in quick)}


@cases(fixtures())
def test_fixture(name, secret, status, size):
    browser = page()
    write(name, read(FIXTURES / name))
    if secret == "key":
        failure = browser.submit("decrypt", file=name, key_file=KEY_FILE)
        says = explanation(name, *WITH_KEY)
    else:
        failure = browser.submit("decrypt", file=name, password=PASSWORD)
        says = explanation(name, *with_password())
    if status:
        assert says
        equal(failure, says)
        assert browser["save"].get_attribute("href") in (None, "")
    else:
        equal(failure, "")
        equal(browser.text("warnings"), says)
        equal(browser.save()[1], pattern(size))


def test_the_first_damage_is_told_whichever_worker_finds_it():
    only_with_all()
    browser = page()
    good = command("encrypt", "-c", "plorenz64", *WITH_KEY,
                   data=bytes(9 * CHUNK - 1))
    bad = bytearray(good)
    bad[3 * CHUNK + 1000] ^= 1
    bad[4 * CHUNK + 1000] ^= 1
    for data in bad, good[:-1], good + b"\r\n!":
        says = explanation(write("x", data), *WITH_KEY)
        assert says
        equal(browser.submit("decrypt", file="x", key_file=KEY_FILE), says)

    # The last chunk is one short, so this line end spills into another run.
    equal(browser.submit("decrypt", file=write("x", good + b"\r\n"),
                         key_file=KEY_FILE), "")
    equal(browser.text("warnings"), explanation("x", *WITH_KEY))
    equal(browser.save()[1], bytes(9 * CHUNK - 1))


def test_damaged_armor():
    browser = page()
    armor = command("encrypt", "--armor", *WITH_KEY, data=b"hello").decode()
    for text in armor[:-40], armor[:45] + "B" + armor[46:], "hello":
        says = explanation(write("the message", text.encode()), *WITH_KEY)
        assert says
        equal(browser.submit("decrypt", message=text, key_file=KEY_FILE), says)


def test_armor_below_a_part_of_it_and_above_another_message():
    browser = page()
    armor = read(FIXTURES / "armor-good").decode()
    other = command("encrypt", "--armor", *WITH_KEY, data=b"hello").decode()
    text = f"{armor[:300]} [...]\n{armor}" + re.sub("(?m)^", "AB> ", other)
    equal(browser.submit("decrypt", message=text, key_file=KEY_FILE), "")
    equal(browser.save()[1], pattern(1100))
    assert "start of another message" in browser.text("warnings")


def test_a_password_from_another_keyboard():
    browser = page()
    typed = unicodedata.normalize("NFD", PASSWORD)
    assert typed != PASSWORD
    equal(browser.submit("decrypt", file=FIXTURES / "good-password",
                         password=typed), "")
    equal(browser.save()[1], pattern(40))


def test_bad_inputs_are_explained():
    browser = page()
    for says, direction, inputs in (
            ("the password is empty", "encrypt", {}),
            ("the limit is 1024 bytes", "encrypt", {"password": "é" * 513}),
            ("must be 8 to 1000000", "encrypt", {"variant": "lorenz7"}),
            ("unknown cipher 'aes'", "encrypt", {"variant": "aes"}),
            ("encrypted with a key file", "decrypt",
             {"file": FIXTURES / "good-empty", "password": "x"}),
            ("encrypted with a password", "decrypt",
             {"file": FIXTURES / "good-password", "key_file": KEY_FILE})):
        assert says in browser.submit(direction, **inputs), says
    browser.prepare("encrypt", password="one")
    browser["repeat"].send_keys("!\n")
    browser.settle()
    equal(browser.text("failure"), "The two passwords differ.")


def test_a_key_file_has_the_commands_limit():
    browser = page()
    for size, says in (1 << 20, "wrong key"), ((1 << 20) + 1, "limit is 1 MiB"):
        assert says in browser.submit("decrypt", file=FIXTURES / "good-empty",
                                      key_file=write(f"key{size}", bytes(size)))


def test_drops_and_the_size_limit():
    browser = page()
    browser.prepare("encrypt")
    for name, size in ("fits", LIMIT), ("huge", LIMIT + 1):
        os.truncate(write(name, b""), size)
    browser.drop("huge")
    assert "limit is 1 GiB" in browser.text("failure")
    assert "limit is 1 GiB" in browser.start()
    browser.drop("fits")
    equal(browser.text("failure"), "")
    equal(browser.text("file-name"), "fits")
    browser.drop("fits", "huge")
    equal(browser.text("failure"), "Take one file at a time.")
    equal(browser.text("file-name"), "")


def workers(browser):
    targets = browser.devtools("Target.getTargets")["targetInfos"]
    return sum(target["type"] == "worker" for target in targets)


def test_cancelling_hours_of_work():
    """Meanwhile the page shows the time left, and its figures still answer."""
    browser = page()
    browser.prepare("encrypt", file=write("slow", bytes(4 << 20)),
                    password="x", variant="lorenz1000000")
    borrow_keys(browser, "lorenz1000000")
    browser["start"].click()
    browser.wait_while("#pace:empty")
    assert re.fullmatch(r"0% at \d+ bytes a second, \d+ hours left",
                        browser.text("pace")), browser.text("pace")
    busy = workers(browser)
    browser.paste("sample", "abcd")
    browser.wait_while("#watch[aria-busy=true]")
    assert " 2.00 " in browser.text("plain-entropy")

    browser.press(Keys.TAB, Keys.ENTER)
    browser.settle()
    equal(browser.text("notice"), "Cancelled. Nothing was kept.")
    wait_until(lambda: workers(browser) < busy)
    equal(browser.submit("decrypt", file=FIXTURES / "good-one-chunk",
                         key_file=KEY_FILE), "")
