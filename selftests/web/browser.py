# SPDX-License-Identifier: GPL-2.0-only
"""The page in a headless browser, driven as a user would drive it."""

import atexit
import contextlib
import functools
import os
import pathlib
import shutil
import tempfile

from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By

import drivers
from ktap import ALL, BUILD, PATIENCE, Missing, Skip, equal, wait_until

PAGE = BUILD / "web" / "index.html"

# The cases of a test that Firefox runs too.
BROWSERS = {"Chromium": [drivers.chromium]} | (
    {"Firefox": [drivers.firefox]} if ALL else {})

# Calls one of the page's own workers. Bytes travel in hex, which Selenium
# carries much faster than an array.
CALL = """
const [name, request, done] = arguments;
window.spare = window.spare || new Worker(URL.createObjectURL(
    new Blob([document.getElementById("worker-source").text])));
const each = (object, change) => Object.fromEntries(
    Object.entries(object).map(([key, value]) => [key, change(value)]));
const pack = value => value.BYTES_PER_ELEMENT === 1 ?
    {hex: Array.from(value, byte => byte.toString(16).padStart(2, "0")).join("")} :
    value.buffer ? Array.from(value) : value;
const unpack = value => value.hex === undefined ? value :
    Uint8Array.from(value.hex.match(/../g) || [], pair => parseInt(pair, 16));
spare.onmessage = ({data}) => done(data.failure ? data : each(data.result, pack));
spare.postMessage({name, request: each(request, unpack)});
"""

DONE = """
const [selector, done] = arguments;
const watcher = new MutationObserver(look);
function look() {
    if (!document.querySelector(selector))
        done(watcher.disconnect());
}
watcher.observe(document, {subtree: true, childList: true, attributes: true});
look();
"""

# Keeps the next call of a given name from its worker, until release().
HOLD = """
const [name] = arguments, send = Worker.prototype.postMessage;
window.release = null;
Worker.prototype.postMessage = function (...call) {
    if (call[0].name !== name)
        return send.apply(this, call);
    Worker.prototype.postMessage = send;
    window.release = () => send.apply(this, call);
};
"""


class Browser:
    """Whatever calls devtools() or complaints() needs Chromium."""

    def __init__(self, start):
        if not PAGE.exists():
            raise Missing("the page was not built")
        home = pathlib.Path(tempfile.mkdtemp())
        atexit.register(shutil.rmtree, home, ignore_errors=True)
        self.downloads = home / "downloads"
        self.downloads.mkdir()
        self.driver = start(home, self.downloads)
        self.driver.set_script_timeout(PATIENCE)
        self.url = None

    def devtools(self, command, **parameters):
        return self.driver.execute_cdp_cmd(command, parameters)

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def resize(self, width, height=900, scale=1):
        self.devtools("Emulation.setDeviceMetricsOverride", width=width,
                      height=height, deviceScaleFactor=scale, mobile=False)

    def theme(self, name):
        self.devtools("Emulation.setEmulatedMedia", features=[
            {"name": "prefers-color-scheme", "value": name}])

    def load(self, url=PAGE.as_uri()):
        self.url = url
        self.driver.get(url)
        self.wait_while("body:has(#broken[hidden]) [inert]")
        self.settle()

    def wait_while(self, selector):
        self.driver.execute_async_script(DONE, selector)

    def settle(self):
        self.wait_while("[aria-busy=true], [data-state=working]")

    def complaints(self):
        """Returns the console's errors since the last call, the policy's included."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["level"] == "SEVERE"]

    def call(self, name, **request):
        result = self.driver.execute_async_script(CALL, name, {
            key: {"hex": value.hex()} if isinstance(value, bytes) else value
            for key, value in request.items()})
        return {key: bytes.fromhex(value["hex"]) if isinstance(value, dict) else value
                for key, value in result.items()}

    def __getitem__(self, name):
        return self.driver.find_element(By.ID, name)

    def text(self, name):
        return self.run("return document.getElementById(arguments[0])"
                        ".textContent", name)

    def value(self, name):
        return self[name].get_property("value")

    def paste(self, name, text):
        """Sets a field's text. Unlike typing, this takes any character, and any number at once."""
        self.run("""const field = document.getElementById(arguments[0]);
            field.value = arguments[1];
            field.dispatchEvent(new Event("input", {bubbles: true}))""", name, text)

    def choose(self, name, path):
        self[name].send_keys(os.path.abspath(path))

    def rewrite(self, path, data):
        """Also moves the file's time on, since Chromium looks at that alone."""
        later = os.stat(path).st_mtime + 10
        pathlib.Path(path).write_bytes(data)
        os.utime(path, (later, later))

    def press(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def drop(self, *paths, on="crypt-title"):
        x, y = self.run("""const target = document.getElementById(arguments[0]);
            target.scrollIntoView({block: "center"});
            const {x, y} = target.getBoundingClientRect();
            return [x + 5, y + 5]""", on)
        data = {"items": [], "dragOperationsMask": 1,
                "files": [os.path.abspath(path) for path in paths]}
        for kind in "dragEnter", "dragOver", "drop":
            self.devtools("Input.dispatchDragEvent", type=kind, x=x, y=y,
                          data=data)

    def prepare(self, direction, message="", file=None, password="",
                key_file=None, variant="plorenz16"):
        self.run("""for (const id of ["remove-file", arguments[0]])
            document.getElementById(id).click()""", direction)
        if file:
            self.choose("file", file)
        else:
            self.paste("message", message)
        self.paste("password", password)
        if key_file:
            self.choose("key-file", key_file)
        if direction == "encrypt":
            self.paste("repeat", password)
            self.run("""const [variant, other] = ["variant", "other-variant"]
                .map(id => document.getElementById(id));
            variant.value = other.value = arguments[0];
            // With no such option, this picks the one for another name.
            variant.value = variant.value;
            variant.form.dispatchEvent(new Event("change"))""", variant)

    def submit(self, direction, **inputs):
        self.prepare(direction, **inputs)
        return self.start()

    def click_start(self):
        self.run("document.getElementById('start').click()")

    def start(self):
        """Returns the explanation of a failure, or an empty string."""
        self.click_start()
        self.settle()
        return self.text("failure")

    @contextlib.contextmanager
    def held_at(self, call, start=None):
        """Runs a job, which waits before a worker's call until the block ends."""
        self.run(HOLD, call)
        (start or self.click_start)()
        wait_until(lambda: self.run("return Boolean(window.release)"))
        try:
            yield
        finally:
            self.run("window.release()")
            self.settle()

    def save(self):
        """Downloads the result, and returns its name and its bytes."""
        def finished():
            names = os.listdir(self.downloads)
            return names and not any(
                name.endswith((".crdownload", ".part")) or name.startswith(".")
                for name in names)

        self["save"].click()
        wait_until(finished)
        path, = self.downloads.iterdir()
        data = path.read_bytes()
        path.unlink()
        return path.name, data


def only_with_all():
    if not ALL:
        raise Skip("it is slow, so it needs ALL=1")


shared = functools.cache(Browser)


def page(start=drivers.chromium):
    """Tests share one browser and one load, which are the costly parts."""
    browser = shared(start)
    if browser.url != PAGE.as_uri():
        browser.load()
    if start is drivers.chromium:
        equal(browser.complaints(), [])
    return browser
