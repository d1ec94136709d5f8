"""Whether a model was fitted on the right person, and on other trials than those it will judge."""

from collections.abc import Sequence

from regrasp.signals.errors import InputError
from regrasp.signals.origin import Origin


def check_provenance(fitted_on: Sequence[Origin], playing: Origin, *, on_person: bool) -> list[str]:
    """Return warnings. A stranger's model is refused if it would stimulate a person."""
    ids = [origin.signal_id for origin in fitted_on]
    if len(set(ids)) < len(ids):
        raise InputError("--calibrate holds one signal twice, which would flatter the model.")
    if playing.signal_id in ids:
        return ["The model was fitted on the signal being played, which may flatter its accuracy."]
    strangers = {o.patient for o in fitted_on if o.patient and playing.patient} - {playing.patient}
    if not playing.simulated and any(origin.simulated for origin in fitted_on):
        strangers.add("the simulated patient")
    if not strangers:
        return []
    doubt = f"The model was fitted on {', '.join(sorted(map(str, strangers)))}, not on this person."
    if on_person:
        raise InputError(f"{doubt} Give a session of their own, or play the calibration runs.")
    return [doubt]
