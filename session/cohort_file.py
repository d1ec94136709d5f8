"""One patient's file in a cohort. docs/cohort.md describes it."""

import json
import re
from dataclasses import dataclass
from datetime import date

from regrasp.decoding.adaptive.packing import check_seal, pack, sealed, unpack
from regrasp.decoding.adaptive.share import Share
from regrasp.levels.schema import NAME_PATTERN
from regrasp.signals.errors import InputError

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Member:
    code: str
    consented: date
    added: date
    simulated: bool
    signal_ids: tuple[str, ...]  # by which their recordings are known, with or without a code
    share: Share


def file_name(code: str) -> str:
    """One name however the code is capitalised. The prefix keeps clear of Windows's CON and NUL."""
    if not re.fullmatch(NAME_PATTERN, code):
        raise InputError(f"{code!r} is no patient's code. Give up to 40 letters, digits, - and _.")
    return f"patient-{code.lower()}.json"


def dump_member(member: Member) -> bytes:
    content = {
        "format_version": FORMAT_VERSION,
        "code": member.code,
        "consented": member.consented.isoformat(),
        "added": member.added.isoformat(),
        "simulated": member.simulated,
        "signal_ids": list(member.signal_ids),
        "share": pack(member.share),
    }
    return (json.dumps(sealed(content), indent=1) + "\n").encode()


def load_member(text: bytes) -> Member:
    """Raises ValueError, with the reason, if the file is damaged."""
    try:
        content = json.loads(text)
        if (version := content["format_version"]) != FORMAT_VERSION:
            raise ValueError(f"its format version is {version}")
        check_seal(content)
        return Member(
            content["code"],
            date.fromisoformat(content["consented"]),
            date.fromisoformat(content["added"]),
            content["simulated"],
            tuple(content["signal_ids"]),
            unpack(Share, content["share"]),
        )
    except (json.JSONDecodeError, UnicodeError, LookupError, TypeError) as error:
        raise ValueError("it is damaged, or no patient's share") from error
