# SPDX-License-Identifier: GPL-2.0-only
"""Starts a headless browser, off the network, and gives Selenium's driver."""

import atexit
import json
import os
import shutil
import socket
import subprocess

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.remote.file_detector import UselessFileDetector

from ktap import PATIENCE, Missing, wait_until

CHROMIUM_OPTIONS = [
    "--headless=new", "--disable-gpu", "--disable-dev-shm-usage",
    "--force-prefers-reduced-motion", "--window-size=1200,1000",
    # The browser's own services stay off the network.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    # These parts of the window are never seen, and each would load a page of its own.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI",
]

FIREFOX_PREFERENCES = {
    "marionette.port": 0,
    "browser.download.folderList": 2,
    "browser.download.alwaysOpenPanel": False,
    # The browser's own services stay off the network.
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "network.connectivity-service.enabled": False,
    # Processes that are started in advance would only cost time.
    "dom.ipc.processPrelaunch.enabled": False,
    "browser.newtab.preload": False,
    "extensions.webextensions.remote": False,
}

# This maps Selenium's names for the commands that the tests use to Marionette's.
COMMANDS = {
    "newSession": "WebDriver:NewSession",
    "setTimeouts": "WebDriver:SetTimeouts",
    "get": "WebDriver:Navigate",
    "w3cExecuteScript": "WebDriver:ExecuteScript",
    "w3cExecuteScriptAsync": "WebDriver:ExecuteAsyncScript",
    "findElement": "WebDriver:FindElement",
    "clickElement": "WebDriver:ElementClick",
    "sendKeysToElement": "WebDriver:ElementSendKeys",
    "getElementProperty": "WebDriver:GetElementProperty",
    "isElementSelected": "WebDriver:IsElementSelected",
    "actions": "WebDriver:PerformActions",
}


class Marionette:
    """Carries Selenium's commands to Firefox, as Debian has no geckodriver.

    Each message is its length in decimal, a colon, and that much JSON.
    """

    def __init__(self, port):
        self.stream = socket.create_connection(("127.0.0.1", port),
                                               2 * PATIENCE).makefile("rwb")
        self.receive()

    def receive(self):
        length = b"".join(iter(lambda: self.stream.read(1) or b":", b":"))
        assert length, "Firefox has gone"
        return json.loads(self.stream.read(int(length)))

    def execute(self, command, parameters):
        parameters.pop("sessionId", None)
        message = json.dumps([0, 0, COMMANDS.get(command, command), parameters])
        self.stream.write(f"{len(message)}:{message}".encode())
        self.stream.flush()
        _, _, error, result = self.receive()
        assert not error, f"{command}: {error['message']}"
        return result if "value" in result else {"value": result}


def program(name):
    if not shutil.which(name):
        raise Missing(f"no {name}")
    return shutil.which(name)


def chromium(home, downloads):
    options = webdriver.ChromeOptions()
    for option in CHROMIUM_OPTIONS + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(option)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    driver = webdriver.Chrome(service=Service(program("chromedriver")),
                              options=options)
    atexit.register(driver.quit)
    driver.execute_cdp_cmd("Browser.setDownloadBehavior", {
        "behavior": "allow", "downloadPath": str(downloads)})
    return driver


def firefox(home, downloads):
    preferences = FIREFOX_PREFERENCES | {"browser.download.dir": str(downloads)}
    (home / "user.js").write_text("".join(
        f'user_pref("{name}", {json.dumps(value)});\n'
        for name, value in preferences.items()))
    # System access lets a test save a login, as a user might have.
    process = subprocess.Popen(
        [program("firefox-esr"), "--headless", "--no-remote", "--marionette",
         "--remote-allow-system-access", "--profile", home],
        env={"PATH": os.environ["PATH"], "HOME": home, "LANG": "C.UTF-8",
             "MOZ_DISABLE_NONLOCAL_CONNECTIONS": "1",
             "MOZ_CRASHREPORTER_DISABLE": "1"},
        cwd=home, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    atexit.register(process.wait)
    atexit.register(process.kill)
    port = home / "MarionetteActivePort"
    wait_until(lambda: process.poll() is not None or
               port.exists() and port.read_text())
    assert process.poll() is None, "Firefox did not start"
    return webdriver.Remote(Marionette(int(port.read_text())),
                            options=webdriver.FirefoxOptions(),
                            file_detector=UselessFileDetector())
