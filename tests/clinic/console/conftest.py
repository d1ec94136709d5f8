import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.console.driver import CHROMIUM, launch_chromium
from tests.clinic.console.running import PATIENCE_MS, RunningConsole, Windows
from tests.clinic.console.wire import Probe
from tests.conftest import unavailable


@pytest.fixture(scope="package")
def browser():
    """Playwright holds an event loop while it runs, so it ends with this package's tests."""
    if CHROMIUM is None:
        unavailable("the console's tests need chromium on PATH")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        started = launch_chromium(playwright)
        yield started
        started.close()


@pytest.fixture(scope="module")
def console(tmp_path_factory):
    """A console with an account for each role, shared by the tests of one file."""
    yield from _with_accounts(RunningConsole(tmp_path_factory.mktemp("console") / "clinic"))


@pytest.fixture(scope="module")
def probe(tmp_path_factory):
    """The same, with the page and the clock of probe.py."""
    yield from _with_accounts(Probe(tmp_path_factory.mktemp("probe") / "clinic"))


def _with_accounts(running):
    try:
        running.add_accounts()
        yield running
    finally:
        running.close()
    assert "Traceback" not in running.output, running.output


@pytest.fixture
def start_console(tmp_path):
    """Starts a console with no accounts, and with the options given."""
    started = []

    def start(*options, folder=tmp_path / "console", **more):
        started.append(RunningConsole(folder, *options, **more))
        return started[-1]

    yield start
    for running in started:
        running.close()
    for running in started:
        assert "Traceback" not in running.output, running.output


@pytest.fixture
def windows(browser):
    opened = Windows(browser)
    yield opened
    opened.close()
    assert opened.problems == []


@pytest.fixture
def therapist_page(console, windows):
    return windows.open(console, "therapist")


@pytest.fixture
def researcher_page(console, windows):
    return windows.open(console, "researcher")


@pytest.fixture
def administrator_page(console, windows):
    return windows.open(console, "administrator")
