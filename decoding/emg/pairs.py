"""Which EEG site `cbpt` pairs with which arm's EMG."""

import re
from collections.abc import Mapping, Sequence

from regrasp.signals.arm_labels import side_of
from regrasp.signals.channels import canonical, is_scalp_site
from regrasp.signals.errors import InputError
from regrasp.signals.movement import SIDES, Side

# Over the hemisphere that moves each arm.
SITES: dict[Side, tuple[str, ...]] = {
    "left": ("f4", "fc4", "c4", "cp4", "p4"),
    "right": ("f3", "fc3", "c3", "cp3", "p3"),
}
_STAND_INS: dict[Side, str] = {"left": r"(fc|c|cp)[26]h?", "right": r"(fc|c|cp)[15]h?"}
_MIDLINE = r"(fc|c|cp)z"
_FLEXOR = r"flex|ffm|fd[sp]|fc[ru]"


def find_muscles(ch_names: Sequence[str], named: Mapping[Side, str]) -> dict[Side, int]:
    """The row of each arm's EMG: the one `named`, or else by its label, a flexor's first."""
    spellings = list(map(canonical, ch_names))
    rows: dict[Side, int] = {}
    for side in SIDES:
        if named[side]:
            if canonical(named[side]) not in spellings:
                raise InputError(
                    f"{side}_emg is '{named[side]}', and the signal has: {', '.join(ch_names)}. "
                    "Name one of those."
                )
            rows[side] = spellings.index(canonical(named[side]))
        elif found := [row for row, name in enumerate(ch_names) if _is_of_side(name, side)]:
            rows[side] = min(
                found, key=lambda r: (not re.search(_FLEXOR, spellings[r]), spellings[r])
            )
    if not rows or len(set(rows.values())) < len(rows):
        others = [name for name in ch_names if not is_scalp_site(name)]
        raise InputError(
            "cbpt cannot tell which channel is which arm's EMG; beside the EEG there is: "
            f"{', '.join(others) or 'nothing'}. Label them EMG-left and EMG-right, or set "
            "left_emg and right_emg in the level."
        )
    return rows


def find_pairs(
    ch_names: Sequence[str], muscles: Mapping[Side, int], working: Sequence[int]
) -> list[tuple[int, int]]:
    """Rows of EEG and EMG. Without the paper's sites, their neighbours or the midline serve."""
    sites = dict(sorted((canonical(ch_names[row]), row) for row in working))
    pairs = []
    for side, muscle in muscles.items():
        for pattern in ("|".join(SITES[side]), _STAND_INS[side], _MIDLINE):
            if found := [row for name, row in sites.items() if re.fullmatch(pattern, name)]:
                pairs += [(row, muscle) for row in found if muscle in working]
                break
    if not pairs:
        raise InputError(
            "cbpt needs an arm's EMG and an EEG site over the motor cortex, such as C3 or C4, and "
            f"{len(working)} of {len(ch_names)} work: "
            f"{', '.join(ch_names[row] for row in working) or 'none'}. "
            "Check the electrodes and their labels."
        )
    return pairs


def _is_of_side(name: str, side: Side) -> bool:
    return not is_scalp_site(name) and side_of(name) == side
