"""A console in a process of its own, and Chromium signed in to it."""

import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from playwright.sync_api import Browser, BrowserContext, Page, Playwright, sync_playwright

from regrasp.clinic.access import accounts
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.roles import COMMAND_LINE

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-domain-reliability",
    "--disable-sync",
    "--no-pings",
    "--no-proxy-server",
    "--disable-gpu",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]
_START_S, _CLOSE_S = 180, 60


class Server:
    """Python, run with these arguments, which has announced its `url`. It writes to `log`."""

    def __init__(
        self,
        arguments: Sequence[object],
        log: Path,
        env: Mapping[str, str] | None = None,
        cwd: Path | None = None,
    ) -> None:
        self._log = log
        inherited = {k: v for k, v in os.environ.items() if k != "REGRASP_DATABASE"}
        with log.open("w") as output:
            self.process = subprocess.Popen(
                [sys.executable, *map(str, arguments)],
                stdout=output,
                stderr=output,
                cwd=cwd,
                env={**inherited, **(env or {})},
            )
        self.url = self._wait_for_address()

    @property
    def output(self) -> str:
        return self._log.read_text()

    def close(self) -> None:
        self.process.terminate()
        try:
            self.process.wait(_CLOSE_S)
        finally:
            self.process.kill()

    def _wait_for_address(self) -> str:
        deadline = time.monotonic() + _START_S
        while self.process.poll() is None and time.monotonic() < deadline:
            if found := re.search(r" is at (\S+)\n", self.output):
                return found[1]
            time.sleep(0.05)
        self.process.kill()
        raise RuntimeError(f"The server did not start:\n{self.output}")


def console_arguments(folder: Path, module: str = "regrasp.cli") -> list[object]:
    return ["-m", module, "console", "--no-browser", "--port", 0, "--data", folder]


def launch_chromium(playwright: Playwright) -> Browser:
    """It can reach nothing but loopback."""
    if CHROMIUM is None:
        sys.exit("This needs chromium on the PATH.")
    return playwright.chromium.launch(executable_path=CHROMIUM, args=_QUIET)


def sign_in(context: BrowserContext, url: str, name: str, password: str) -> None:
    form: dict[str, str | float | bool] = {"name": name, "password": password}
    answer = context.request.post("/sign-in", form=form, headers={"Origin": url}, max_redirects=0)
    if answer.status != 303:
        raise RuntimeError(f"{name} could not sign in:\n{answer.text()}")


@contextmanager
def signed_in(folder: Path, database: str = "") -> Iterator[Page]:
    """As a new administrator, at a laptop's size. `page.goto` takes the console's paths."""
    name, password = "example", secrets.token_urlsafe()
    with Clinic(folder, database) as clinic:
        accounts.add(clinic, COMMAND_LINE, name, password, "administrator")
    arguments = [*console_arguments(folder), "--database", database]
    with (
        closing(Server(arguments, folder / "console.output")) as server,
        sync_playwright() as playwright,
    ):
        browser = launch_chromium(playwright)
        context = browser.new_context(base_url=server.url, viewport={"width": 1366, "height": 768})
        sign_in(context, server.url, name, password)
        yield context.new_page()


def load(page: Page, path: str) -> float:
    """Seconds from the request until the page is drawn and live, by the browser's clock."""
    response = page.goto(path, wait_until="commit")
    if response is None or not response.ok or not response.url.endswith(path):
        sys.exit(f"{path} did not open: {page.inner_text('body')}")
    live = page.wait_for_function("window.did_handshake === true && performance.now()")
    return float(live.json_value()) / 1000
