"""What `--cues` may say to a self-paced decoder, in play and in an evaluation."""

from regrasp.session.self_paced.calibration import ONSET
from regrasp.signals.cue_map import CueMap
from regrasp.signals.errors import InputError


def parse_onset_labels(cues: str | None) -> list[str]:
    """The labels of `go=onset,step=onset`."""
    given = CueMap.parse(cues, any_class=True).given
    if others := [f"{label}={cue}" for label, cue in given.items() if cue.lower() != ONSET]:
        raise InputError(
            f"A self-paced decoder cannot use --cues {others[0]}. "
            "Write LABEL=onset for the events that mark a movement's start."
        )
    return list(given)
