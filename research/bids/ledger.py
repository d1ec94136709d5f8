"""What earlier exports put into a data set, and under which labels.

It is published with the rest, so it knows people, tasks and sessions only by keyed digests.
"""

import json
import re
import unicodedata
from collections.abc import Iterable
from itertools import chain, count
from pathlib import Path

from pydantic import BaseModel

from regrasp.signals.errors import InputError

LEDGER = Path("code", "regrasp-exports.json")
_FORMAT_VERSION = 1


class Recording(BaseModel):
    file: str  # from the data set's root
    n_samples: int


class Ledger(BaseModel):
    format_version: int = _FORMAT_VERSION
    about: str = "Regrasp's record of its exports. Later exports need it. It holds no secret."
    key: str  # tells whether a key is the right one
    subjects: dict[str, str] = {}
    tasks: dict[str, str] = {}
    markers: dict[str, int] = {}
    recordings: dict[str, Recording] = {}


def read_ledger(root: Path) -> Ledger | None:
    try:
        content = json.loads((root / LEDGER).read_bytes())
        if content.get("format_version", 0) <= _FORMAT_VERSION:
            return Ledger.model_validate(content)
    except FileNotFoundError:
        return None
    except (ValueError, TypeError, AttributeError) as error:
        raise InputError(
            f"{root / LEDGER} is damaged, so an export could repeat a session or mix two patients. "
            "Restore it, or export to a new folder."
        ) from error
    raise InputError(f"A newer Regrasp has exported to {root}. Update this one to add to it.")


def bare_label(text: str) -> str:
    """Letters and digits, as BIDS demands. A decimal point becomes a p: 0.5 must not read as 05."""
    unaccented = unicodedata.normalize("NFKD", re.sub(r"(?<=\d)[.,](?=\d)", "p", text))
    return re.sub(r"[^A-Za-z0-9]", "", unaccented)


def free_label(wanted: str, taken: Iterable[str], *, numbered: bool = False) -> str:
    """It differs from all that are `taken` in more than its case, as some disks ignore that."""
    used = {label.casefold() for label in taken}
    if numbered:
        choices: Iterable[str] = (f"{wanted}{number}" for number in count(1))
    else:
        choices = chain([wanted], (f"{wanted}x{number}" for number in count(2)))
    return next(label for label in choices if label.casefold() not in used)
