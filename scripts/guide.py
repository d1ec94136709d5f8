"""Photograph the console for the therapist's guide: `python -m scripts.guide`.

It plays the demo's history first, and then a part of one more visit.
"""

import argparse
import io
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import Locator, Page, expect

from benchmarks.console.driver import load, signed_in
from regrasp.clinic.demo import populate
from regrasp.clinic.records.clinic import Clinic

_PATIENT = "/patient/DEMO1"
_PAGES = {
    "patients": "/",
    "today": _PATIENT,
    "details": f"{_PATIENT}/details",
    "screening": "/patient/DEMO3/screening",
    "plan": f"{_PATIENT}/plan",
    "afterwards": "/visit/8",
    "history": f"{_PATIENT}/history",
    "assessments": f"{_PATIENT}/assessments",
    "progress": f"{_PATIENT}/progress",
}
_PATIENCE_MS = 180_000
_MOST_PAUSES = 20


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("docs/images"))
    parser.add_argument("--size", type=int, nargs=2, default=(1366, 768))
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as scratch:
        with Clinic(folder := Path(scratch) / "clinic", "") as clinic:
            populate(clinic, print)
        with signed_in(folder) as page:
            page.set_viewport_size({"width": options.size[0], "height": options.size[1]})
            tour(page, options.out)


def tour(page: Page, out: Path) -> None:
    expect.set_options(timeout=_PATIENCE_MS)
    for name, path in _PAGES.items():
        load(page, path)
        _photograph(page, out, name)

    load(page, f"{_PATIENT}/setup")
    _press(page, "Check the signal")
    expect(page.get_by_text("electrodes are good")).to_be_visible()
    _photograph(page, out, "setup")

    load(page, _PATIENT)
    _press(page, "Confirm dose")
    _press(page, "Start")
    _play_until(page, page.get_by_text(re.compile(r"[3-9] stimulations")))
    _photograph(page, out, "run")


def _play_until(page: Page, sight: Locator) -> None:
    """A busy machine can pause the session, and then it is resumed."""
    resume = page.locator("button:enabled", has_text="Resume")
    for _ in range(_MOST_PAUSES):
        expect(sight.or_(resume).first).to_be_visible()
        if sight.is_visible():
            return
        resume.evaluate_all("buttons => buttons.forEach(each => each.click())")
        page.wait_for_timeout(2000)  # the devices are armed
    sys.exit(f"The session paused {_MOST_PAUSES} times. Try again when the machine is less busy.")


def _press(page: Page, name: str) -> None:
    page.get_by_role("button", name=name, exact=True).click()


def _photograph(page: Page, out: Path, name: str) -> None:
    window = page.viewport_size
    assert window is not None
    # In a picture of the whole page, a bar that sticks to the window's edge would hide the middle.
    height = page.evaluate("document.documentElement.scrollHeight")
    page.set_viewport_size({"width": window["width"], "height": height})
    page.mouse.move(0, 0)
    page.wait_for_timeout(700)  # fonts and ripples settle
    picture = Image.open(io.BytesIO(page.screenshot()))
    page.set_viewport_size(window)
    picture.convert("RGB").save(out / f"console-{name}.webp", quality=80, method=6)


if __name__ == "__main__":
    main()
