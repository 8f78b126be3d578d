# SPDX-License-Identifier: GPL-2.0-only
"""The page in headless Chromium, driven as a user would drive it."""

import atexit
import functools
import os
import pathlib
import shutil
import tempfile

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

from harness import BUILD, PATIENCE, Missing, equal, wait_until

PAGE = BUILD / "web" / "index.html"

# Calls one of the page's own workers. Arrays stand for bytes, both ways.
CALL = """
const [name, request, done] = arguments;
window.spare = window.spare || new Worker(URL.createObjectURL(
    new Blob([document.getElementById("worker-source").text])));
const each = (object, change) => Object.fromEntries(
    Object.entries(object).map(([key, value]) => [key, change(value)]));
spare.onmessage = ({data}) => done(data.failure ? data :
    each(data.result, value => value.buffer ? Array.from(value) : value));
spare.postMessage({name, request:
    each(request, value => Array.isArray(value) ? Uint8Array.from(value) : value)});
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


class Browser:
    def __init__(self):
        if not shutil.which("chromedriver"):
            raise Missing("no chromedriver")
        if not PAGE.exists():
            raise Missing("the page was not built")
        self.downloads = pathlib.Path(tempfile.mkdtemp())
        atexit.register(shutil.rmtree, self.downloads)

        options = webdriver.ChromeOptions()
        options.add_argument("--headless=new")
        options.add_argument("--disable-gpu")
        options.add_argument("--force-prefers-reduced-motion")
        options.add_argument("--disable-dev-shm-usage")
        # The browser's own services stay off the network.
        options.add_argument(
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
        options.add_argument("--no-proxy-server")
        if os.geteuid() == 0:
            options.add_argument("--no-sandbox")
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        self.driver = webdriver.Chrome(
            service=Service(shutil.which("chromedriver")), options=options)
        atexit.register(self.driver.quit)
        self.driver.set_script_timeout(PATIENCE)
        self.devtools("Browser.setDownloadBehavior", behavior="allow",
                      downloadPath=str(self.downloads))
        self.resize(1200)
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
        """Errors in the console since the last call, the policy's included."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["level"] == "SEVERE"]

    def call(self, name, **request):
        return self.driver.execute_async_script(CALL, name, {
            key: list(value) if isinstance(value, bytes) else value
            for key, value in request.items()})

    def __getitem__(self, name):
        return self.driver.find_element(By.ID, name)

    def text(self, name):
        return self.run("return document.getElementById(arguments[0])"
                        ".textContent", name)

    def value(self, name):
        return self[name].get_property("value")

    def paste(self, name, text):
        """Unlike typing, it takes any character, and any number at once."""
        self.run("""const field = document.getElementById(arguments[0]);
            field.value = arguments[1];
            field.dispatchEvent(new Event("input"))""", name, text)

    def choose(self, name, path):
        self[name].send_keys(os.path.abspath(path))

    def drop(self, *paths):
        data = {"items": [], "dragOperationsMask": 1,
                "files": [os.path.abspath(path) for path in paths]}
        for kind in "dragEnter", "dragOver", "drop":
            self.devtools("Input.dispatchDragEvent", type=kind, x=300, y=300,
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

    def start(self):
        """Returns the explanation of a failure, or an empty string."""
        self.run("document.getElementById('start').click()")
        self.settle()
        return self.text("failure")

    def save(self):
        """Downloads the result, and returns its name and its bytes."""
        def finished():
            names = os.listdir(self.downloads)
            return names and not any(
                name.endswith(".crdownload") or name.startswith(".")
                for name in names)

        self["save"].click()
        wait_until(finished)
        path, = self.downloads.iterdir()
        data = path.read_bytes()
        path.unlink()
        return path.name, data


shared = functools.cache(Browser)


def page():
    """Tests share one browser and one load, which are the costly parts."""
    browser = shared()
    if browser.url != PAGE.as_uri():
        browser.load()
    equal(browser.complaints(), [])
    return browser
