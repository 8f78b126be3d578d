# SPDX-License-Identifier: GPL-2.0-only
"""Usage: assemble.py VERSION SCRIPT WORKER TITLE=LICENCE...

Prints the page as one file, under a policy that lets only these scripts and
this style sheet run, and lets them request nothing.
"""

import base64
import hashlib
import html
import re
import sys
from pathlib import Path
from string import Template

PAGE = Path(__file__).parent / "page"


def inline(path: Path) -> str:
    text = path.read_text("utf-8")
    if re.search(r"</(script|style)|<!--|\r", text, re.IGNORECASE):
        sys.exit(f"{path} has text that HTML would not leave as it is")
    return text


def by_hash(text: str) -> str:
    digest = hashlib.sha256(text.encode()).digest()
    return f"'sha256-{base64.b64encode(digest).decode()}'"


def policy(script: str, style: str) -> str:
    """Workers made from blobs inherit this policy. The only image is the icon."""
    return (f"default-src 'none'; style-src {by_hash(style)}; "
            f"script-src {by_hash(script)} 'wasm-unsafe-eval'; "
            "worker-src blob:; img-src data:; base-uri 'none'; "
            "form-action 'none'")


def licence(argument: str) -> str:
    title, path = argument.split("=", 1)
    text = html.escape(Path(path).read_text("utf-8"), quote=False)
    return (f"<details><summary>The licence of {html.escape(title)}</summary>"
            f"<pre>{text}</pre></details>")


def main() -> None:
    version, script_path, worker_path, *licences = sys.argv[1:]
    script = inline(Path(script_path))
    style = inline(PAGE / "style.css")
    page = Template((PAGE / "index.html").read_text("utf-8")).substitute(
        policy=policy(script, style), style=style, script=script,
        worker=inline(Path(worker_path)), version=html.escape(version),
        licences="\n".join(map(licence, licences)))
    sys.stdout.buffer.write(page.encode())


if __name__ == "__main__":
    main()
