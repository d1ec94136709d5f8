"""The bar with Stop, the lock screen and the plain pages.

They are ordinary HTML, outside NiceGUI, so they work before its scripts load and without a socket.
"""

from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, PlainTextResponse, Response

from regrasp.clinic.access.passwords import SHORTEST_PASSWORD
from regrasp.clinic.console.desk import Caller
from regrasp.clinic.errors import ConflictError, ForbiddenError, MissingError
from regrasp.clinic.roles import Right
from regrasp.signals.errors import FaultError

STATIC = Path(__file__).parent / "static"
STATIC_FILES = {
    "console.css": "text/css",
    "chrome.css": "text/css",
    "chrome.js": "text/javascript",
    "downloads.js": "text/javascript",
    "icon.svg": "image/svg+xml",
}
SIGNED_OUT = {"state": "ended", "visit": "", "lockIn": 0}
_SECTIONS = (
    ("Patients", "/", ("/patient", "/visit"), Right.FIGURES),
    ("Import", "/import", ("/import",), Right.EDIT),
    ("Station", "/station", ("/station",), Right.DEVICES),
    ("Studies", "/studies", ("/studies",), Right.STUDIES),
    ("Administration", "/admin/accounts", ("/admin",), Right.ADMINISTER),
)
_STATUSES = {ForbiddenError: 403, MissingError: 404, ConflictError: 409, FaultError: 503}
_HEADINGS = {403: "Not allowed", 404: "Not found"}
_templates = Environment(
    loader=FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
)


def may_stop(caller: Caller) -> bool:
    """Stopping is always safe, so any role may, locked or not, and anybody at the station."""
    return caller.at_station or (caller.login is not None and caller.login.state != "ended")


def status(caller: Caller) -> dict[str, Any]:
    """What the bar shows. Each heartbeat is answered with it."""
    login, visit = caller.login, caller.console.station.visit
    if login is None:
        return SIGNED_OUT
    state = login.state
    may_see = state == "open" and login.account.actor.may(Right.DEVICES)
    code = visit.code if may_see and visit is not None else ""
    return {"state": state, "visit": code, "lockIn": login.seconds_to_lock}


def head() -> str:
    return _templates.get_template("head.html").render()


def bar(request: HTTPConnection, *, blank: bool = False) -> str:
    """`blank`: there is no page behind the lock, so unlocking has to load it."""
    caller, path = Caller.of(request.scope), request.scope["path"]
    login = caller.login
    sections = [
        (title, address, path == address or path.startswith(prefixes))
        for title, address, prefixes, right in _SECTIONS
        if login is not None and login.account.actor.may(right)
    ]
    return _templates.get_template("bar.html").render(
        login=login,
        sections=sections,
        path=path,
        blank=blank,
        may_stop=may_stop(caller),
        status=status(caller),
    )


def plain_page(
    request: HTTPConnection, template: str, title: str, status_code: int = 200, **values: Any
) -> HTMLResponse:
    html = _templates.get_template(template).render(
        title=title,
        bar=bar(request, blank=status_code == 423),
        shortest=SHORTEST_PASSWORD,
        **{"error": "", "name": "", **values},
    )
    return HTMLResponse(html, status_code)


def last_words(title: str, sentence: str) -> str:
    """A page that needs no server."""
    return _templates.get_template("closed.html").render(title=title, sentence=sentence)


def explain(request: HTTPConnection, error: Exception) -> Response:
    status_code = next((s for kind, s in _STATUSES.items() if isinstance(error, kind)), 400)
    return refusal(request, status_code, str(error))


def refusal(request: HTTPConnection, status_code: int, sentence: str) -> Response:
    if request.headers.get("accept", "").endswith("text/plain"):  # as downloads.js asks
        return PlainTextResponse(sentence, status_code)
    title = _HEADINGS.get(status_code, "That did not work")
    return plain_page(request, "refusal.html", title, status_code, sentence=sentence)


def locked(request: HTTPConnection) -> Response:
    return plain_page(request, "plain.html", "Locked", 423)
