"""The files that introduce a data set. Once they are there, they are their owner's."""

from importlib.metadata import version
from pathlib import Path

from mne_bids.config import BIDS_VERSION

from regrasp.research.bids.derived import DERIVED
from regrasp.research.bids.draft import Draft

_DESCRIPTION = Path("dataset_description.json")
_EMG_SINCE = (1, 11, 0)  # the first version of BIDS with that data type
_README = """\
Sessions of brain-computer interface therapy for the arm and hand, recorded with Regrasp.

Each `ses` is one day, and each recording is one level of the game. EEG is in BrainVision files,
with any EMG and sensors as further channels; a recording of EMG alone is a BDF file. Regrasp has
not filtered or re-referenced the amplifier's samples. Channels that were joined from a second
stream are resampled to its rate. No electrode positions were measured.

- `*_events.tsv` has the cues, the feedback, and each stimulation with its parameters.
- `*_eeg.json` and `*_emg.json` have the level's settings and the dose, under `Regrasp`.
- `*_scans.tsv` says which recordings are simulated, sham or interrupted.
- `phenotype/` has the clinical scales, if there were any.
- `derivatives/regrasp/` has the trials, the decoder's output, device commands and joint angles.

All of a participant's dates are shifted by one secret number of days, so the days between them
are true. Names, notes and other free text are left out. Channels, muscles, joints and outside
markers whose labels were free text are numbered.

Written with MNE-BIDS: https://doi.org/10.21105/joss.01896
"""


def introduce(draft: Draft) -> None:
    newest = max(tuple(map(int, BIDS_VERSION.split("."))), _EMG_SINCE)
    makers = [{"Name": "Regrasp"}, {"Name": "MNE-BIDS", "Version": version("mne-bids")}]
    shared = {"BIDSVersion": ".".join(map(str, newest)), "GeneratedBy": makers}
    if not draft.current(_DESCRIPTION).exists():
        draft.write_json(_DESCRIPTION, {"Name": "Regrasp sessions", "DatasetType": "raw", **shared})
    if not draft.matching("README*"):
        draft.write(Path("README"), _README)
    if draft.current(DERIVED).exists():
        own = {
            "Name": "Trials, decisions, device commands and joint angles",
            "DatasetType": "derivative",
            "DatasetLinks": {"raw": "../.."},
        }
        draft.add_to_json(DERIVED / _DESCRIPTION, own | shared)
