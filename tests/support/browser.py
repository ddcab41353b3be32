"""Headless Chromium, on local files only."""

import html
import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from urllib.parse import unquote

from tests.support.shared import missing

_FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def evaluate(pages, width, function):
    """The JavaScript `function` of each page's document, in a window of this width."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        missing("Chromium is not installed")
    # Headless windows have a least width, and frames do not.
    frames = "".join(
        f'<iframe style="width:{width}px;height:800px" srcdoc="{html.escape(page)}"></iframe>'
        for page in pages
    )
    script = f"""onload = () => {{
      const found = [...document.querySelectorAll("iframe")].map(f => f.contentDocument);
      document.body.textContent = encodeURIComponent(JSON.stringify(found.map({function})));
    }}"""
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        file = Path(folder, "frames.html")
        text = f'<!DOCTYPE html><meta charset="utf-8"><script>{script}</script>{frames}'
        file.write_text(text, encoding="utf-8")
        command = [chromium, *_FLAGS, *["--no-sandbox"] * as_root, f"--user-data-dir={folder}/user"]
        run = subprocess.run(
            [*command, "--dump-dom", file.as_uri()], capture_output=True, check=True, timeout=120
        )
    return json.loads(unquote(re.search(r"<body>(.*)</body>", run.stdout.decode())[1]))
