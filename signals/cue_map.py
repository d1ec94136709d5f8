"""What a recording's or a stream's own events mean."""

from collections import Counter
from collections.abc import Iterable, Mapping

from regrasp.signals.errors import InputError
from regrasp.signals.movement import CUES, Cue

_MOST_LISTED = 20


class CueMap:
    """Maps labels to cues. A session's own labels, such as `cue/left`, always map."""

    def __init__(self, cues: Mapping[str, Cue] | None = None) -> None:
        self.given = dict(cues or {})
        named = self.given or {cue: cue for cue in CUES}
        self._table: dict[str, Cue] = {f"cue/{cue}": cue for cue in CUES}
        self._table |= {_normal(label): cue for label, cue in named.items()}

    @classmethod
    def parse(cls, text: str | None) -> "CueMap":
        """Read `T1=left,T2=right`."""
        cues: dict[str, Cue] = {}
        for item in filter(str.strip, (text or "").split(",")):
            label, _, meaning = map(_normal, item.rpartition("="))
            cue = next((cue for cue in CUES if cue == meaning.lower()), None)
            if not label or cue is None:
                raise InputError(
                    f"--cues cannot use '{item}'. Write LABEL=CUE, where CUE is one of "
                    f"{', '.join(CUES)}: for example T1=left,T2=right."
                )
            if cues.setdefault(label, cue) != cue:
                raise InputError(f"--cues gives '{label}' two meanings. Keep one.")
        return cls(cues)

    def get(self, label: str) -> Cue | None:
        return self._table.get(_normal(label))

    def unmatched(self, labels: Iterable[str]) -> list[str]:
        """The labels of the map that are not among `labels`: most likely mistyped."""
        present = set(map(_normal, labels))
        return [label for label in self.given if _normal(label) not in present]

    def count(self, labels: Counter[str], origin: str) -> int:
        """How many of the events are cues. Refuses if none is."""
        if total := sum(n for label, n in labels.items() if self.get(label)):
            return total
        if not labels:
            raise InputError(f"{origin} has no events, so it has no cues. Give one that has.")
        listed = [f"{label} ({n})" for label, n in sorted(labels.most_common(_MOST_LISTED))]
        problem = "none of the events that --cues names" if self.given else "events of its own"
        raise InputError(
            f"{origin} has {problem}. Its events are: {', '.join(listed)}. "
            "Say which are cues with --cues LABEL=left,LABEL=right."
        )


def _normal(label: str) -> str:
    """One spelling for `769` and `769.0`, and for `S  1` and `S 1`."""
    label = " ".join(label.split())
    whole, point, decimals = label.partition(".")
    return whole if point and whole.lstrip("-").isdigit() and not decimals.strip("0") else label
