"""The three panels of the Run page that only show: the game, the figures and the signal."""

import base64

from nicegui import ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.head_map import HeadMap
from regrasp.clinic.outcomes.tables import NO_VALUE, percent
from regrasp.clinic.station import live_words as words
from regrasp.clinic.station.engine_words import without_commands
from regrasp.clinic.station.visit_run import Moment
from regrasp.session.remote.messages import Status

_STATE_KINDS: dict[str, parts.Kind] = {"Off": "info", "Armed": "warning"}


def _panel(title: str) -> ui.element:
    """It scrolls within itself, so that nothing in it moves the buttons below."""
    panel = parts.card(title).classes("h-full gap-2 p-3.5 overflow-y-auto").props("tabindex=0")
    panel.props["aria-label"] = title
    return panel


class BlindPanel:
    """In place of the game, whose picture has the decoder's bar and the score."""

    def __init__(self) -> None:
        with _panel("Blind study"):
            ui.label("The game's picture, the decoder's confidence and the hits are hidden.")
            parts.hint("Currents, bursts, charge, faults and the signal are shown as they are.")
            self._cue = ui.label().classes("text-2xl font-semibold mt-auto")

    def show(self, status: Status) -> None:
        self._cue.text = words.asked(status)


class GamePanel:
    def __init__(self) -> None:
        self._shown: bytes | None = None
        with _panel("What the patient sees"):
            frame = "w-full grow min-h-0 relative rounded-lg overflow-hidden bg-slate-200"
            with ui.element().classes(frame):
                waiting = parts.hint("The game shows here while a level is played.")
                waiting.classes("absolute inset-0 grid place-items-center p-4 text-center")
                self._picture = ui.element("img").classes(
                    "absolute size-full object-contain bg-white"
                )
                self._picture.props["alt"] = "What the patient sees"
                self._picture.visible = False
            with ui.row(wrap=False).classes("w-full justify-between text-sm"):
                self._confidence = ui.label()
                self._cue = ui.label().classes("font-medium")
            with ui.element().classes("w-full h-4 shrink-0 relative rounded bg-slate-200"):
                self._bar = (
                    ui.element().classes("h-full rounded").style("background: var(--rg-accent)")
                )
                self._mark = ui.element().classes("absolute -top-1 -bottom-1 w-1 bg-slate-900")

    def show(self, status: Status) -> None:
        if status.picture is not self._shown:
            self._shown = status.picture
            if status.picture:
                encoded = base64.b64encode(status.picture).decode()
                self._picture.props["src"] = f"data:image/jpeg;base64,{encoded}"
            self._picture.visible = bool(status.picture)
        confidence, threshold = status.confidence, status.threshold
        needed = "" if threshold is None else f", {threshold:.0%} needed"
        self._confidence.text = f"Confidence {percent(confidence)}{needed}"
        self._cue.text = words.asked(status)
        self._bar.style(f"width: {confidence or 0:.0%}")
        self._mark.style(f"left: {threshold or 0:.0%}")
        self._mark.visible = threshold is not None


class FiguresPanel:
    def __init__(self, *, is_blind: bool) -> None:
        self._is_blind = is_blind
        self._shown: object = None
        with _panel("This level"):
            with ui.grid(columns=2).classes("w-full gap-x-2 gap-y-1"):
                if not is_blind:
                    self._hits = parts.figure("Hits", NO_VALUE)
                    self._false = parts.figure("False activations", NO_VALUE)
                    self._score = parts.figure("Score", NO_VALUE)
                self._void = parts.figure("Not counted", NO_VALUE)
            self._devices = ui.column().classes("w-full gap-1")
            self._warnings = ui.column().classes("w-full gap-1 text-sm")
        self._warned: tuple[str, ...] = ()

    def show(self, moment: Moment, trouble: str) -> None:
        status = moment.status
        if not self._is_blind:
            self._hits.text, self._false.text = words.shares(status)
            self._score.text = str(status.score)
        self._void.text = str(status.outcomes.get("void", 0))
        is_playing = status.state in ("playing", "paused")
        if (shown := (status.devices, moment.left_out, is_playing)) != self._shown:
            self._shown = shown
            self._show_devices(moment, is_playing)
        if (warnings := (*filter(None, [trouble]), *reversed(status.warnings))) != self._warned:
            self._warned = warnings
            with self._warnings.clear():
                for warning in warnings:
                    parts.notice(without_commands(warning), "warning").classes("p-2")

    def _show_devices(self, moment: Moment, is_playing: bool) -> None:
        with self._devices.clear():
            for device in moment.status.devices:
                state = words.device_state(device)
                with ui.row(wrap=False).classes("w-full items-center justify-between"):
                    ui.label(words.device_name(device)).classes("font-medium")
                    parts.mark(state, _STATE_KINDS.get(state, "danger"))
                parts.hint(words.device_dose(device))
            for sentence in moment.left_out:
                parts.hint(sentence)
            if is_playing and not (moment.status.devices or moment.left_out):
                parts.hint("No device is in use.")


class SignalPanel:
    def __init__(self) -> None:
        with _panel("Signal"):
            self._head = HeadMap(size_px=240).classes("text-sm !flex-wrap-reverse")  # advice first

    def show(self, status: Status) -> None:
        self._head.show(status.quality)
