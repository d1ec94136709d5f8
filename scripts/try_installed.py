"""Use an installed Regrasp as a new user would. check_install.py runs it, in an empty folder."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

import numpy as np
from PIL import Image

REGRASP = Path(sys.executable).with_name("regrasp")
_PATIENCE_S = 600
_LOUD = 3000  # of 32,767


def main() -> None:
    for name in ("DISPLAY", "XDG_DATA_HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME"):
        os.environ.pop(name, None)
    os.environ.update(HOME=str(Path.cwd()), SDL_AUDIODRIVER="disk")
    for step in (try_doctor, try_console, try_demo):
        print(step(), flush=True)


def try_doctor() -> str:
    findings = _regrasp("doctor")["checks"]
    return "The doctor says: " + ", ".join(f"{f['part']} {f['status']}" for f in findings)


def try_demo() -> str:
    summary = _regrasp("demo", "--trials", "2", "--runs", "1")
    _require(summary["ended"] == "completed", f"The demo ended as {summary['ended']}.")
    pictures = sorted(Path(summary["screenshots"]).glob("*.png"))
    _require(any("_cue" in path.name for path in pictures), "There is no picture of a cue.")
    for path in pictures:
        with Image.open(path) as picture:
            _require(picture.getcolors(256) is None, f"{path.name} is nearly blank.")
    peak = np.fromfile("demo.raw", np.int16).max(initial=0)
    _require(peak > _LOUD, f"The demo's sound reached only {peak} of 32,767.")
    return (
        f"The demo played {len(summary['trials'])} trials, with {len(pictures)} pictures and sound."
    )


def try_console() -> str:
    command = [str(REGRASP), "console", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as console:
        try:
            n_files = _browse(_address(console))
        finally:
            console.terminate()
        said = console.communicate(timeout=_PATIENCE_S)[1]
    _require(console.returncode == 0, f"The console closed badly: {said}")
    return f"The console made its database and an account, and served {n_files} static files."


def _address(console: "subprocess.Popen[str]") -> str:
    said = ""
    for line in console.stderr or ():
        if found := re.search(r"The console is at (\S+)", line):
            return found[1]
        said += line
    sys.exit(f"The console did not start: {said}")


def _browse(url: str) -> int:
    """Make the first account, and fetch all that the pages before and after it link to."""
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())

    def fetch(path: str, form: bytes | None = None) -> bytes:
        request = Request(urljoin(url, path), form, {"Origin": url.rstrip("/")})
        with browser.open(request, timeout=_PATIENCE_S) as response:
            _require(path == "/" or bool(form) or response.url == request.full_url, f"No {path}.")
            return bytes(response.read())

    welcome = fetch("/").decode()
    _require("Create account" in welcome, "The console's first page makes no account.")
    password = "apple kettle window garden"
    account = {"name": "tester", "password": password, "again": password}
    home = fetch("/first-account", urlencode(account).encode()).decode()
    _require("/_nicegui/" in home, "The new account was not shown the console.")
    linked = set(re.findall(r'(?:href|src)="(/[^"]+\.(?:css|js|svg))"', welcome + home))
    _require("/static/console.css" in linked, "The console's pages have no style sheet.")
    for path in linked:
        _require(bool(fetch(path)), f"{path} is empty.")
    return len(linked)


def _regrasp(command: str, *options: str) -> Any:
    done = subprocess.run(
        [REGRASP, command, *options, "--json"],
        env=os.environ | {"SDL_DISKAUDIOFILE": f"{command}.raw"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=_PATIENCE_S,
    )
    _require(done.returncode == 0, f"regrasp {command} failed: {done.stderr}")
    return json.loads(done.stdout)


def _require(holds: bool, complaint: str) -> None:
    if not holds:
        sys.exit(complaint)


if __name__ == "__main__":
    main()
