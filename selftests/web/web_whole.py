# SPDX-License-Identifier: GPL-2.0-only
"""The form works on all that it was given, and on nothing else."""

import os

from selenium.webdriver import Keys

import drivers
from browser import BROWSERS, only_with_all, page
from harness import FAST, FIXTURES, PASSWORD, lorenz, read, write
from ktap import cases, equal, wait_until

KEY_FILE = FIXTURES / "key"
CONTAINER = FIXTURES / "good-one-chunk"
MARK = "\ufeff"

# The page made this when it still kept the MARK before the PASSWORD.
MARKED = """-----BEGIN LORENZ MESSAGE-----
iUxPUkVOWgoBAAEBAAAAABAAAAAAAAEAAwAAAAAABADG0oxjfpKPMJlme/NsjvGZ
BIE5Lj1ns9MQMisLq6uK06q97WhovJUYvTE17irVcwBfNdz16A9QfbprcjnPqxlK
ovfpdobeZDRTUwg2yZ7aEvVAo6bhD9NQ5SF9nQ18kG8SAAAAKWoqV2ZnTNIW6IV5
821Onow80lWVT1xSoxE1r4XhGelnLw==
-----END LORENZ MESSAGE-----
"""


def refused(browser, name):
    assert browser.text("failure").startswith(f"cannot read {name}:")
    assert not browser["save"].get_property("href")


@cases(BROWSERS)
def test_a_file_that_changed_since_it_was_chosen(start):
    browser = page(start)
    for before, after in (100, 300), (100, 30), (0, 30):
        browser.prepare("encrypt", file=write("log", bytes(before)), password="x")
        browser.rewrite("log", bytes(after))
        browser.start()
        refused(browser, "log")

    browser.prepare("decrypt", file=CONTAINER, key_file=write("key", read(KEY_FILE)))
    # Chromium notes a file's time a moment after it is chosen, or when it is read.
    browser.run("return document.getElementById('key-file').files[0].text()")
    browser.rewrite("key", read(KEY_FILE) + b"more")
    browser.start()
    refused(browser, "key")


@cases(BROWSERS)
def test_a_file_that_changes_during_the_job(start):
    """The file grows after its chunks have been read, or shrinks before."""
    browser = page(start)
    whole = read(CONTAINER)
    for call, changed in ("open", whole * 2), ("unlock", whole[:-1]):
        browser.prepare("decrypt", file=write("x", whole), key_file=KEY_FILE)
        with browser.held_at(call):
            browser.rewrite("x", changed)
        refused(browser, "x")


def test_a_folder_that_has_no_size():
    browser = page()
    equal(os.stat("/proc/sys").st_size, 0)
    browser.prepare("encrypt", password="x")
    browser.drop("/proc/sys")
    browser.start()
    refused(browser, "sys")


@cases(BROWSERS)
def test_a_file_that_has_no_size_until_it_is_read(start):
    says = page(start).submit("encrypt", file="/proc/version", password="x")
    assert says.startswith(("This browser finds nothing in", "cannot read")), says


def test_a_result_that_the_browser_lost():
    """A blob of a file that has gone fails as one with no room does."""
    browser = page()
    browser.run("""document.getElementById("file").addEventListener("input",
        event => window.lost = event.target.files[0], {once: true})""")
    browser.choose("file", write("gone", b"x"))
    browser.prepare("decrypt", file=CONTAINER, key_file=KEY_FILE)
    with browser.held_at("open"):
        os.unlink("gone")
        browser.run("""window.RealBlob = Blob;
            window.Blob = function (parts) { return new RealBlob([...parts, lost]); }""")
    browser.run("window.Blob = RealBlob")
    assert "no room to hold the result" in browser.text("failure")


def test_each_drop_goes_where_it_was_aimed():
    browser = page()
    browser.prepare("decrypt", file=CONTAINER, password="not this")
    browser.drop(KEY_FILE, CONTAINER, on="key-file")
    equal(browser.text("failure"), "Take one file at a time.")
    browser.drop(KEY_FILE, on="key-file")
    browser.drop(write("text.png", b"no picture"), on="picture")
    browser.wait_while("#picture-failure[hidden]")
    equal(browser.text("file-name"), CONTAINER.name)
    equal(browser.value("password"), "")
    equal(browser.start(), "")


@cases(BROWSERS)
def test_a_second_enter_does_not_cancel(start):
    browser = page(start)
    browser.prepare("decrypt", file=FIXTURES / "good-password", password=PASSWORD)
    with browser.held_at("unlock", lambda: browser["password"].send_keys(Keys.ENTER)):
        browser.press(Keys.ENTER, Keys.SPACE)
    assert "decrypted 40 bytes" in browser.text("notice")


def test_an_edit_withdraws_the_result():
    browser = page()
    armor = read(FIXTURES / "armor-good").decode()
    for edit in (lambda: browser["message"].send_keys("x"),
                 lambda: browser["password"].send_keys("x"),
                 lambda: browser.run("document.getElementById('encrypt').click()")):
        equal(browser.submit("decrypt", message=armor, key_file=KEY_FILE), "")
        assert browser["save"].get_property("href")
        edit()
        assert not browser["save"].get_property("href")


def test_copy_keeps_the_mark_and_the_line_ends():
    browser = page()
    text = f"{MARK}one\r\ntwo\rthree\n"
    armor = lorenz("encrypt", "-q", "--armor", *FAST, data=text.encode())
    equal(browser.submit("decrypt", message=armor.decode(), key_file=KEY_FILE), "")
    browser.devtools("Browser.grantPermissions", permissions=[
        "clipboardReadWrite", "clipboardSanitizedWrite"])
    browser["copy"].click()
    equal(browser.run("return navigator.clipboard.readText().then(encodeURI)"),
          "%EF%BB%BFone%0D%0Atwo%0Dthree%0A")


def test_a_password_with_a_mark_or_a_space():
    browser = page()
    inputs = {"file": FIXTURES / "good-password"}
    equal(browser.submit("decrypt", password=MARK + PASSWORD, **inputs), "")
    equal(browser.text("warnings"), "")
    for padded in f"{PASSWORD} ", f"{MARK}\t{PASSWORD}":
        assert "wrong password" in browser.submit("decrypt", password=padded, **inputs)
        assert "begins or ends with a space" in browser.text("warnings")


def test_an_earlier_pages_message_still_opens():
    only_with_all()
    browser = page()
    equal(browser.submit("decrypt", message=MARKED, password=MARK + PASSWORD), "")
    equal(browser.value("output"), "made with the mark")


def test_a_saved_login_is_not_filled_in():
    """An ordinary field, added afterwards, shows when Firefox has had its turn."""
    only_with_all()
    browser = page(drivers.firefox)
    browser.driver.execute("Marionette:SetContext", {"value": "chrome"})
    browser.run("""
        const login = Cc["@mozilla.org/login-manager/loginInfo;1"]
            .createInstance(Ci.nsILoginInfo);
        login.init("file://", "file://", null, "", "saved");
        Services.prefs.setBoolPref("signon.autofillForms", true);
        Services.prefs.setBoolPref("signon.rememberSignons", true);
        return Services.logins.addLoginAsync(login).then(() => null)""")
    browser.driver.execute("Marionette:SetContext", {"value": "content"})
    browser.load()
    browser.run("""document.body.insertAdjacentHTML("beforeend",
        "<form><input id=ordinary type=password></form>")""")
    wait_until(lambda: browser.value("ordinary") == "saved")
    equal([browser.value("password"), browser.value("repeat")], ["", ""])
