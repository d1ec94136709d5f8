"""What a recording's sidecar says of the task and the equipment."""

import re
from typing import Any

from regrasp.research.bids.naming import driver_of
from regrasp.research.bids.plain import plain_values
from regrasp.research.bids.stimulation import Stimulation
from regrasp.research.loading import Session
from regrasp.session.events import ENDINGS

_PROTOCOLS = {
    "cued": "On each cue the participant attempts a movement, or rests.",
    "self-paced": "The participant begins each movement in their own time, once a target shows.",
    "continuous": "The participant steers a movement for as long as each trial lasts.",
    "lesson": "The participant is taught the game's signs. Nothing is decoded.",
}
_FIGURES = (
    *("score", "accuracy", "n_trials", "chance_bound", "hit_rate", "false_activation_rate"),
    *("stimulations", "hurts", "display_delay_s"),
)


def ending_of(session: Session) -> str:
    return next((each for each in ENDINGS if each == session.summary.get("ended")), "interrupted")


def recording_sidecar(
    session: Session, datatype: str, stimulation: Stimulation | None
) -> dict[str, Any]:
    """BIDS has no fields for stimulation during EEG, so ours stand under one key of their own."""
    summary, level = session.summary, dict(session.settings.get("level", {}))
    for free_text in ("name", "title"):
        level.pop(free_text, None)
    sentences = ["A brain-computer interface game for the arm and hand."]
    sentences.append(_PROTOCOLS.get(level.get("protocol", ""), ""))
    sentences.append("The signal is simulated." * session.simulated)
    sentences.append("The feedback is sham: it does not follow the signal." * session.sham)
    own = {
        "Simulated": session.simulated,
        "Sham": session.sham,
        "FeedbackFelt": session.origin.feedback_felt,
        "Ended": ending_of(session),
        "Stimulation": stimulation.sidecar() if stimulation else None,
        "Exoskeletons": [
            {"Device": driver_of(each["device"]), "Mode": plain_values(each["mode"])}
            for each in summary.get("movements") or ()
        ],
        "Figures": plain_values({name: summary.get(name) for name in _FIGURES}),
        "Level": plain_values(level),
    }
    # A development version's suffix can hold a date.
    version = re.match(r"\d+(\.\d+){0,2}", (summary.get("software") or {}).get("regrasp") or "")
    placement = "Surface electrodes. Only the channels' names say where they were."
    return {
        "TaskDescription": " ".join(filter(None, sentences)),
        "Manufacturer": "n/a",  # MNE-BIDS would name the maker of the file format
        "SoftwareVersions": f"Regrasp {version[0]}" if version else "Regrasp",
        **({"EMGPlacementSchemeDescription": placement} if datatype == "emg" else {}),
        "Regrasp": own,
    }
