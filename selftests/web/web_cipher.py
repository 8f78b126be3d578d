# SPDX-License-Identifier: GPL-2.0-only
"""The compiled cipher, and that the figures show what it really does."""

import base64
import collections
import hashlib
import math
import pathlib
import re

from browser import BROWSERS, PAGE, page
from harness import lorenz, pattern, write
from ktap import ALL, BUILD, TOP, cases, equal

ZEROS = bytes(32)


def vectors():
    lines = (TOP / "selftests" / "vectors.txt").read_text().splitlines()
    rows = [line.split() for line in lines if not line.startswith("#")]
    return [row for row in rows if ALL or int(row[3]) < 10000]


def bare(variant, key, data, iv=ZEROS):
    return lorenz("encrypt", "--raw", "-q", "-c", variant, "--iv", iv.hex(),
                  "--key-file", write("key", key), data=data)


def entropy(data):
    shares = [n / len(data) for n in collections.Counter(data).values()]
    return -sum(share * math.log2(share) for share in shares)


@cases(BROWSERS)
def test_vectors(start):
    browser = page(start)
    assert vectors()
    for variant, key, iv, size, _, digest, iv_after in vectors():
        cipher = dict(variant=variant, key=bytes.fromhex(key),
                      iv=bytes.fromhex(iv))
        there = browser.call("crypt", data=pattern(int(size)), **cipher)
        equal(hashlib.sha256(there["data"]).hexdigest(), digest)
        equal(there["iv"].hex(), iv_after)
        back = browser.call("crypt", data=there["data"], decrypt=True, **cipher)
        equal(back["data"], pattern(int(size)))


@cases({name: [name] for name in ("lorenz", "lorenz16", "plorenz16")})
def test_trajectory_is_the_ciphers(variant):
    """The drawn path obeys Lorenz's equations, and ends where the cipher's state does."""
    text = pattern(600)
    got = page().call("trajectory", variant=variant, key=b"key", iv=ZEROS,
                      data=text)
    equal(got["data"], bare(variant, b"key", text))
    path, landings = (list(zip(*[iter(got[name])] * 3))
                      for name in ("path", "landings"))
    length = got["steps"] + 1
    equal(len(landings), len(text))
    equal(len(path), got["flights"] * length)
    for flight, landing in enumerate(landings[-got["flights"]:]):
        points = path[flight * length:][:length]
        assert math.dist(points[-1], landing) < 1e-4
        for (x, y, z), after in zip(points, points[1:]):
            assert math.dist(after, (x + 0.1 * (y - x),
                                     y + 0.01 * (x * (28 - z) - y),
                                     z + 0.01 * (x * y - 8 / 3 * z))) < 1e-4


def picture_of(browser, name):
    return browser.run("return document.getElementById(arguments[0])"
                       ".toDataURL()", name)


def test_figures_follow_the_typing():
    browser = page()
    text = "naïve 蝶 " * 60
    browser.paste("sample", text)
    browser.settle()
    names = "attractor", "plain-histogram", "cipher-histogram"
    before = [picture_of(browser, name) for name in names]
    browser["sample"].send_keys("!")
    browser.paste("place", 3)
    browser.settle()
    for name, old in zip(names, before):
        assert picture_of(browser, name) != old, name

    plain = f"{text}!".encode()
    cipher = bare("plorenz", b"butterfly", plain)
    other = bare("plorenz", b"butterfly", plain.replace(b"v", b"w", 1))
    changed = sum(a != b for a, b in zip(cipher, other))
    assert f" {entropy(plain):.2f} " in browser.text("plain-entropy")
    assert f" {entropy(cipher):.2f} " in browser.text("cipher-entropy")
    equal(browser.text("change"), '"v" becomes "w"')
    assert f" {changed} of {len(plain)} " in browser.text("avalanche-caption")


def test_figures_take_no_text_and_refuse_no_key():
    browser = page()
    browser.paste("sample", "")
    browser.settle()
    assert " 0.00 " in browser.text("cipher-entropy")
    assert "NaN" not in browser.text("watch")
    browser.paste("sample-key", "")
    browser.settle()
    equal(browser.text("watch-failure"), "a key has 1 to 128 bytes, not 0")
    browser.paste("sample-key", "butterfly")
    browser.settle()
    equal(browser.text("watch-failure"), "")


def test_figures_refuse_what_they_cannot_take_whole():
    browser = page()
    for field, size, says in (("sample", 2001, "at most 2,000 characters"),
                              ("sample-key", 129, "not 129")):
        browser.paste(field, "")
        browser.run("document.getElementById(arguments[0]).focus()", field)
        browser.devtools("Input.insertText", text="x" * size)
        browser.settle()
        assert says in browser.text("watch-failure")
        browser.paste(field, "butterfly")
    browser.settle()


def test_own_picture():
    browser = page()
    browser.choose("picture-file", write("text.png", b"no picture"))
    browser.wait_while("#picture-failure[hidden]")
    assert "text.png is not a picture" in browser.text("picture-failure")

    drawn = browser.run("""
        const canvas = document.createElement("canvas");
        const pen = Object.assign(canvas, {width: 20, height: 10}).getContext("2d");
        pen.fillStyle = "#102030";
        pen.fillRect(0, 0, 20, 10);
        return canvas.toDataURL().split(",")[1]""")
    browser.choose("picture-file", write("flat.png", base64.b64decode(drawn)))
    browser.wait_while("#picture-failure:not([hidden])")
    shown = browser.run("""return Array.from(document
        .getElementById("picture-cipher").getContext("2d")
        .getImageData(0, 0, 20, 10).data).filter((_, i) => i % 4 < 3)""")
    equal(bytes(shown), bare("plorenz", b"butterfly", b"\x10\x20\x30" * 200))


def test_curve_dissolves_into_noise():
    browser = page()
    for place, steps, verdict in ((100, 3000, "no curve by this test"),
                                  (0, 16, "a smooth curve")):
        browser.paste("steps", place)
        browser.settle()
        equal(browser.text("steps-shown"), str(steps))
        equal(browser.text("verdict"), verdict)

        # The command gives the same points, from what the page says it used.
        variant, key, iv = map(browser.text,
                               ("curve-variant", "curve-key", "curve-iv"))
        got = browser.call("curve", variant=variant, key=key.encode(), seed=48)
        for byte in 0, 1, 200, 255:
            equal(got["curve"][byte], bare(variant, key.encode(),
                                           bytes([byte, 0]),
                                           bytes.fromhex(iv))[1])


def test_a_wrong_known_answer_stops_the_page():
    """One of the Euler step's constants is changed in its last bit."""
    right = (BUILD / "web" / "lorenz.wasm").read_bytes()
    wrong = right.replace(bytes.fromhex("cdccccccccccec3f"),
                          bytes.fromhex("ceccccccccccec3f"))
    html, count = re.subn(re.escape(base64.b64encode(right)),
                          base64.b64encode(wrong), PAGE.read_bytes())
    assert count == 1 and wrong != right
    browser = page()
    browser.load(pathlib.Path(write("wrong.html", html)).resolve().as_uri())
    assert "failed its known-answer test" in browser.text("broken")
    assert browser["sections"].get_property("inert")
