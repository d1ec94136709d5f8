"""A real console in a process of its own, and a browser that watches what its pages do."""

from pathlib import Path
from urllib.parse import urlsplit

from benchmarks.console.driver import Server, console_arguments, sign_in
from regrasp.clinic.access import accounts
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.roles import COMMAND_LINE

PASSWORD = "a phrase for tests only"
ROLES = ("administrator", "therapist", "researcher")
LAPTOP = {"width": 1366, "height": 768}
TABLET = {"width": 1024, "height": 768}
UPRIGHT_TABLET = {"width": 768, "height": 1024}
PATIENCE_MS = 60_000
REPOSITORY = Path(__file__).parents[3]


class RunningConsole(Server):
    """`clinic` is the test's own connection to the console's records."""

    def __init__(self, folder, *options, module="regrasp.cli", env=None, cwd=REPOSITORY):
        arguments = [*console_arguments(folder, module), *options]
        super().__init__(arguments, folder.with_name(f"{folder.name}.log"), env, cwd)
        self.folder, self.clinic = folder, Clinic(folder, url="")

    def add_accounts(self):
        """One for each role, named after it."""
        for role in ROLES:
            accounts.add(self.clinic, COMMAND_LINE, role, PASSWORD, role)

    def close(self):
        try:
            super().close()
        finally:
            self.clinic.close()


class Windows:
    """Browser windows, each with its own cookies. `problems` must stay empty."""

    def __init__(self, browser):
        self._browser = browser
        self._contexts = []
        self.problems = []

    def open(self, console, name=None, viewport=LAPTOP, **options):
        """A blank page, signed in if a name is given. `page.goto` takes the console's paths."""
        context = self._browser.new_context(base_url=console.url, viewport=viewport, **options)
        self._contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.on("weberror", lambda error: self.problems.append(str(error.error)))
        context.on("request", self._check_request)
        context.on("console", self._check_message)
        if name is not None:
            sign_in(context, console.url, name, PASSWORD)
        return context.new_page()

    def _check_request(self, request):
        address = urlsplit(request.url)
        if address.hostname not in (None, "127.0.0.1", "localhost"):
            self.problems.append(f"a request left the machine: {request.url}")

    def _check_message(self, message):
        if "Content Security Policy" in message.text:
            self.problems.append(message.text)

    def close(self):
        for context in self._contexts:
            context.close()


def visit(page, path):
    """Loads one of NiceGUI's pages, and waits until it is live."""
    response = page.goto(path)
    assert response.ok, f"{path}: {response.status} {page.inner_text('body')}"
    page.wait_for_function("window.did_handshake === true")
