# SPDX-License-Identifier: GPL-2.0-only
"""The page as a document: its policy, its secrets, the keyboard and a phone."""

import contextlib
import functools
import http.server
import threading

from selenium.webdriver import Keys

from browser import BROWSERS, PAGE, page
from harness import FIXTURES, PASSWORD, read, write
from ktap import BUILD, cases, equal, wait_until

# The script makes a request of each kind, and one from a worker. True stands for a
# refusal.
REACH_OUT = """
const [url, done] = arguments;
const failure = (tag, properties) => new Promise(resolve => document.head.append(
    Object.assign(document.createElement(tag), properties,
                  {onerror: () => resolve(true), onload: () => resolve(false)})));
const worker = new Worker(URL.createObjectURL(new Blob([
    `fetch("${url}").then(() => postMessage(false), () => postMessage(true))`])));
navigator.sendBeacon(url);
Promise.all([
    fetch(url).then(() => false, () => true),
    failure("img", {src: url}),
    failure("script", {src: url}),
    failure("link", {rel: "stylesheet", href: url}),
    new Promise(resolve => worker.onmessage = ({data}) => resolve(data)),
]).then(done);
"""


@contextlib.contextmanager
def static_host():
    """Yields a local server's address, and the paths that it is asked for."""
    asked = []

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_request(self, *_):
            asked.append(self.path)

    handler = functools.partial(Handler, directory=PAGE.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", asked
        finally:
            server.shutdown()


def test_one_small_file_with_its_licences():
    browser = page()
    assert PAGE.stat().st_size < 1 << 20
    shown = browser.run("return document.querySelector('footer').textContent")
    assert (BUILD / "web" / "libsodium" / "LICENSE").read_text() in shown


def test_a_users_text_stays_text():
    browser = page()
    name = "<img src=x onerror=alert(1)>&amp;%s%n'\".lrz"
    write(name, read(FIXTURES / "flipped-salt"))
    equal(browser.submit("decrypt", file=name, key_file=FIXTURES / "key"),
          f"{name} has a damaged header")
    equal(browser.text("file-name"), name)
    write(name, read(FIXTURES / "good-one-chunk"))
    equal(browser.submit("decrypt", file=name, key_file=FIXTURES / "key"), "")
    equal(browser.text("save-name"), name.removesuffix(".lrz"))
    equal(browser.run("return document.images.length"), 0)


def test_a_phone_needs_no_sideways_scrolling():
    browser = page()
    name = write("w" * 200, read(FIXTURES / "good-one-chunk"))
    browser.resize(390)
    try:
        browser.submit("decrypt", file=name, key_file=FIXTURES / "key")
        equal(browser.run("""return Array.from(document.querySelectorAll("body *"))
            .filter(part => part.getBoundingClientRect().right > innerWidth)
            .map(part => part.id || part.tagName)"""), [])
    finally:
        browser.resize(1200)


@cases(BROWSERS)
def test_armor_fits_whole_or_folds_in_half(start):
    """The body is narrowed, since Firefox has no window as small as a phone."""
    browser = page(start)
    browser.prepare("decrypt", message=("AAAAAAA+AAAAAAA/" * 4 + "\n") * 100)
    rows = browser.run("""
        const field = document.getElementById("message");
        const rows = ["320px", "390px", "800px", "1040px", ""].map(width => {
            document.body.style.width = width;
            document.querySelector(".columns").style.display =
                parseInt(width) < 736 ? "block" : "";
            return field.scrollHeight / parseFloat(getComputedStyle(field).lineHeight);
        });
        return rows.map(count => Math.round(count / 100))""")
    equal(rows, [2, 2, 2, 1, 1])


def test_nothing_makes_long_texts_slow():
    """Each feature looked for would cost Chromium time by the square of a text's lines."""
    equal(page().run("""return [
        document.querySelectorAll("textarea[dir=auto]").length,
        ...new Set(Array.from(document.querySelectorAll("details"), part =>
            getComputedStyle(part, "::details-content").contentVisibility))]"""),
          [0, "visible"])


def test_figures_follow_the_theme():
    browser = page()
    script = "return document.getElementById('curve').toDataURL()"
    browser.theme("light")
    light = browser.run(script)
    browser.theme("dark")
    wait_until(lambda: browser.run(script) != light)
    browser.theme("light")


def test_on_a_static_host_by_keyboard_nothing_leaves():
    browser = page()
    with static_host() as (host, asked):
        browser.load(f"{host}/index.html")
        # Past the links to the direction, and on to the file and the password.
        browser.press(Keys.TAB * 4, Keys.RIGHT, Keys.TAB * 2)
        equal(browser.run("return document.activeElement.id"), "file")
        browser.choose("file", FIXTURES / "good-password")
        browser.devtools("Input.insertText", text=PASSWORD)
        browser.press(Keys.ENTER)
        browser.settle()
        assert "decrypted 40 bytes" in browser.text("notice")

        reached = set()
        for _ in range(8):
            browser.press(Keys.TAB)
            reached.add(browser.run("return document.activeElement.id"))
        equal(reached, {"save", "sample", "sample-key", "sample-variant",
                        "place", "picture-file", "steps", "another-start"})

        equal(browser.driver.current_url, f"{host}/index.html")
        equal(browser.run("""return indexedDB.databases().then(databases =>
            [localStorage.length, sessionStorage.length, document.cookie,
             history.state, databases])"""), [0, 0, "", None, []])
        equal(browser.complaints(), [])

        equal(browser.driver.execute_async_script(REACH_OUT, f"{host}/page.js"),
              [True] * 5)
        assert "Content Security Policy" in "".join(browser.complaints())
        equal(asked, ["/index.html"])
