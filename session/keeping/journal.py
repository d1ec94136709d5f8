"""What happens in a session, told both to its recording and to the person who runs it."""

import json
from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any

from regrasp.decoding.model import Model
from regrasp.session.events import CONSOLE, DIFFICULTY, Decision, Event
from regrasp.session.fits import is_trusted
from regrasp.session.keeping.model_archive import ModelArchive
from regrasp.session.loan import Loan
from regrasp.session.recorder import Recorder
from regrasp.session.trial import Trial
from regrasp.signals.origin import Origin


class Journal:
    """`fitted_on` are the signals behind a model that the session begins with."""

    def __init__(
        self,
        recorder: Recorder,
        say: Callable[[str], None],
        decoder_name: str,
        origin: Origin,
        fitted_on: Sequence[Origin],
        loan: Loan,
        *,
        on_person: bool,
    ) -> None:
        self.recorder, self.tell = recorder, say
        self.archive = ModelArchive(recorder, decoder_name, self.warn)
        self.warnings: list[str] = []
        self.models: list[dict[str, Any]] = []  # as the summary lists them
        self._origin, self._fitted_on, self._on_person = origin, fitted_on, on_person
        self._loan = loan
        self._cue = ""
        self._trusted = self._was_refitted = False

    def log(self, entry: Event | Decision) -> None:
        if isinstance(entry, Decision):
            self.recorder.add_decision(entry)
            return
        self.recorder.add_event(entry)
        kind, _, name = entry.trial_type.partition("/")
        if kind == "run":
            self.tell(f"Run {entry.run}: {entry.detail}")
        elif kind == DIFFICULTY or entry.trial_type.startswith(CONSOLE):
            self.tell(f"    {entry.detail}")
        elif kind == "cue":
            self._cue = name
        elif kind == "outcome":
            remark = f"+{entry.value} ({entry.detail})" if entry.value else entry.detail
            self.tell(f"  trial {entry.trial:>3}  {self._cue:<5}  {name:<8} {remark}".rstrip())

    def note(self, trial_type: str, sentence: str, value: float | None = None) -> None:
        """Log something that happens now."""
        sample = self.recorder.stamps.count
        self.recorder.add_event(Event(sample, trial_type, value=value, detail=sentence))
        self.tell(f"Fault: {sentence}" if trial_type == "fault" else sentence)

    def mark(self, trial_type: str) -> None:
        """Log something that happens now, and has been told already."""
        self.recorder.add_event(Event(self.recorder.stamps.count, trial_type))

    def warn(self, sentence: str) -> None:
        if sentence not in self.warnings:
            self.warnings.append(sentence)
            self.tell(f"Warning: {sentence}")

    def add_model(self, number: int, decoder: Model) -> None:
        calibration = decoder.calibration_
        verdict = decoder.verdict()
        self.archive.add(number, decoder, self._signals_behind(number, decoder))
        self.models.append(
            {
                "model": number,
                **_as_json(calibration),
                "usable": verdict.usable,
                "verdict": {**asdict(verdict), "text": verdict.text},
            }
        )
        self.note("model", f"Model {number}: {verdict.text}", number)
        if shortfall := self._loan.shortfall(decoder):
            self.warn(shortfall)
        if calibration.left_out:
            self.warn(f"Model {number} leaves out electrodes: {'; '.join(calibration.left_out)}")
        self._trusted = is_trusted(decoder)
        effect = "It will not stimulate" if self._on_person else "Its feedback means little"
        if not verdict.usable:
            self.warn(f"Model {number} is unusable. {effect}.")
        elif not self._trusted:
            self.warn(
                f"Model {number} had no rest trials, so it cannot keep to a false activation "
                "rate, and will not stimulate a person. Calibrate with rest trials."
            )

    def add_refit(self, count: int, decoder: Model, trial: Trial) -> None:
        sample = self.recorder.stamps.count
        self.recorder.add_event(Event(sample, "refit", 0.0, trial.run.number, trial.number, count))
        self._was_refitted = True
        was_trusted, self._trusted = self._trusted, is_trusted(decoder)
        if self._on_person and was_trusted and not self._trusted:
            self.warn(
                f"After trial {trial.number} the model is unusable, and does not stimulate while "
                f"it stays so. {' '.join(decoder.verdict().advice)}"
            )
        elif self._on_person and self._trusted and not was_trusted:
            self.warn(
                f"After trial {trial.number} the model is usable, and stimulates from now on."
            )

    def _signals_behind(self, number: int, decoder: Model) -> Sequence[Origin]:
        if number == 1 and self._fitted_on:
            return self._fitted_on
        carried = self._fitted_on if decoder.adapts or self._was_refitted else []
        return [*(o for o in carried if o.signal_id != self._origin.signal_id), self._origin]


def _as_json(calibration: Any) -> dict[str, Any]:
    """With null for a figure that is not finite."""
    values: dict[str, Any] = json.loads(
        json.dumps(asdict(calibration)), parse_constant=lambda _: None
    )
    return values
