"""A replay from its folder to its report."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from regrasp.research.loading import Session, load_session
from regrasp.research.replay.comparison import Comparison
from regrasp.research.replay.original import Original, read_original
from regrasp.research.replay.other_decoder import OtherDecoder
from regrasp.research.replay.rerun import Rerun
from regrasp.research.replay.window import Window
from regrasp.session.summary import software_versions
from regrasp.signals.errors import InputError

_WHOSE = ("level", "patient", "visit", "started", "ended", "fault", "simulated", "seed")
_INTERRUPTED = "The session was interrupted. Its figures are as of the last trial that it saved."
_BORROWED = (
    "The first fit borrowed from a cohort, which a session does not keep, so model-1.json "
    "stands in for it."
)


def replay_session(
    session: str | PathLike[str] | Session,
    decoder: str | None = None,
    *,
    calibrate: Sequence[str | PathLike[str]] = (),
    window: bool = False,
    screenshots: str | PathLike[str] | None = None,
    say: Callable[[str], None] = lambda line: None,
) -> dict[str, Any]:
    """Run a session again from its samples, and return what `regrasp replay --json` prints.

    `exact` says whether everything came out as it did then. With `decoder`, the figures are what
    that one would have made of the same trials; `calibrate` has recordings to fit it on, if those
    behind the session's first model are elsewhere. `window` and `screenshots` show the original.
    """
    original = read_original(session if isinstance(session, Session) else load_session(session))
    if calibrate and decoder is None:
        raise InputError("--calibrate is for another decoder. Add --decoder NAME, or leave it out.")
    pictures = None if screenshots is None else Path(screenshots).resolve()
    if pictures and pictures.is_relative_to(original.folder):
        raise InputError(
            "A replay leaves the session's folder as it is. Give --screenshots another folder."
        )
    with threadpool_limits(1):  # as in play: more threads would add in another order
        files = [str(each) for each in calibrate]
        other = None if decoder is None else OtherDecoder(original, decoder, files)
        rerun = Rerun(original, original.level, _first_model(original), realtime=window)
        if window or pictures:
            _watch(original, rerun, Window(original, visible=window, pictures=pictures), say)
        else:
            rerun.play()
        comparison = Comparison(original, rerun)
        result = _heading(original) | {"notes": _notes(original)}
        if other:
            beside = other.beside(rerun, comparison.figures)
            result |= beside | {"notes": beside["notes"] + result["notes"]}
        else:
            stimulated = sum(row["stimulated"] for row in comparison.figures["trials"])
            result = {"stimulations": stimulated} | original.summary | result | comparison.figures
    differences = [asdict(difference) for difference in comparison.differences()]
    return result | {
        "screenshots": pictures and str(pictures),
        "exact": not differences,
        "differences": differences,
        "compared": comparison.counts(),
    }


def _first_model(original: Original) -> Any:
    """One that the session's own samples cannot give, if there is one."""
    opening = original.opening
    has_fitted = any(event.trial_type == "model" for event in original.events)
    return original.first_model() if opening.has_model or (opening.borrows and has_fitted) else None


def _watch(original: Original, rerun: Rerun, window: Window, say: Callable[[str], None]) -> None:
    """If the window is closed early, the rest is played unseen."""
    protocol = rerun.protocol
    with closing(window):
        for warning in window.open():
            say(f"Warning: {warning}")
        rerun.play(lambda: window.show(protocol.view, protocol.position))
        window.show_end(protocol.view, original.summary.get("fault") or "")


def _heading(original: Original) -> dict[str, Any]:
    return {
        "session": str(original.folder),
        **{key: original.summary.get(key) for key in _WHOSE},
        "level": original.level.name,
        "decoder": original.level.decoder.name,
        "simulated": original.opening.origin.simulated,
    }


def _notes(original: Original) -> list[str]:
    opening, then, today = original.opening, original.summary.get("software"), software_versions()
    notes = [_INTERRUPTED] if original.was_interrupted else []
    if opening.borrows and not opening.has_model:
        notes.append(_BORROWED)
    if changed := [f"{name} {own}" for name, own in (then or {}).items() if today.get(name) != own]:
        notes.append(
            f"The session ran with {', '.join(changed)}. Other versions can round differently."
        )
    return notes
