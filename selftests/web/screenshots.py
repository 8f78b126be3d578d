# SPDX-License-Identifier: GPL-2.0-only
"""Usage: screenshots.py DIR

Pictures the page at a phone's width and a desk's, in both themes, and makes
web.png for the README.
"""

import base64
import pathlib
import sys

from browser import page


def shoot(browser, path, first, last, scale=1):
    """Pictures the page from the top of one element to the bottom of another."""
    top, bottom, width = browser.run("""
        const [first, last] = Array.from(arguments, selector =>
            document.querySelector(selector).getBoundingClientRect());
        return [first.top + scrollY, last.bottom + scrollY, innerWidth]""",
                                     first, last)
    picture = browser.devtools(
        "Page.captureScreenshot", captureBeyondViewport=True,
        clip={"x": 0, "y": top, "width": width, "height": bottom - top + 12,
              "scale": scale})
    path.write_bytes(base64.b64decode(picture["data"]))


def shoot_each_way(browser, stem, selector):
    for width in 390, 1200:
        for theme in "light", "dark":
            browser.resize(width)
            browser.theme(theme)
            shoot(browser, pathlib.Path(f"{stem}-{width}-{theme}.png"),
                  selector, selector)


def main():
    directory = pathlib.Path(sys.argv[1])
    directory.mkdir(parents=True, exist_ok=True)
    browser = page()
    shoot_each_way(browser, directory / "idle", "#crypt")
    browser.submit("encrypt", message="Does the flap of a butterfly’s wings…",
                   password="tornado", variant="plorenz")
    shoot_each_way(browser, directory / "page", "body")
    shoot(browser, directory / "web.png", "#watch", "#watch .columns", 2 / 3)


if __name__ == "__main__":
    main()
