"""The journal of a blind session: it records all that any other does, and tells less."""

from regrasp.session.events import CONSOLE, DIFFICULTY, VOID, Decision, Event
from regrasp.session.keeping.journal import Journal
from regrasp.session.sham.blinding import PLAYED, plain_verdict, without_reasons


class BlindJournal(Journal):
    def log(self, entry: Event | Decision) -> None:
        if isinstance(entry, Decision) or (line := self._discreet_line(entry)) is None:
            super().log(entry)
            return
        self.recorder.add_event(entry)
        if line:
            self.tell(line)

    def note(self, trial_type: str, sentence: str, value: float | None = None) -> None:
        if trial_type != "model":
            super().note(trial_type, sentence, value)
            return
        sample = self.recorder.stamps.count
        self.recorder.add_event(Event(sample, trial_type, value=value, detail=sentence))
        verdict = plain_verdict(self.models[-1])
        self.tell(" ".join([f"Model {value}:", verdict["headline"], *verdict["advice"]]))

    def _discreet_line(self, event: Event) -> str | None:
        """None if the usual line gives nothing away."""
        kind = event.trial_type
        if kind.startswith("outcome/") and kind not in (VOID, "outcome/scripted"):
            return f"  trial {event.trial:>3}  {self._cue:<5}  {PLAYED}"
        if kind == CONSOLE + DIFFICULTY:
            return f"    {without_reasons(event.detail)}"
        return "" if kind == DIFFICULTY else None
