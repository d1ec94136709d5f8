"""A clinic's cohort: a folder with the share of each patient who has consented to lend it."""

import json
import os
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from regrasp.decoding.adaptive.decoder import Adaptive
from regrasp.decoding.base import Decoder
from regrasp.decoding.model_file import load_model
from regrasp.decoding.verdict import judge
from regrasp.session.cohort_file import Member, dump_member, file_name, load_member
from regrasp.session.keeping.model_archive import last_model
from regrasp.session.keeping.shared_file import replace_whole
from regrasp.session.profile import Profile
from regrasp.signals.errors import InputError
from regrasp.signals.origin import Origin


class Cohort:
    """It keeps nothing in memory, so an erasure holds at once for every station that shares it."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder)

    def read(self) -> tuple[list[Member], list[str]]:
        """The members in order of code, and a warning for each file that is skipped."""
        members, warnings = [], []
        for path in self._files(".json"):
            try:
                member = load_member(path.read_bytes())
                if path.name != file_name(member.code):
                    raise ValueError(f"a share of {member.code} must be {file_name(member.code)}")
            except (OSError, ValueError) as error:
                cause = error.strerror if isinstance(error, OSError) else error
                warnings.append(f"{path} is skipped: {cause}. Add that patient anew, or delete it.")
            else:
                members.append(member)
        return members, warnings

    def add_session(self, profile: Profile, session: str | os.PathLike[str]) -> Member:
        """Add the last model of a session's folder, or one `model-N.json`."""
        path = last_model(Path(session))
        _, decoder, fitted_on = load_model(path)
        _check_owner(profile, [_patient_of(path.parent)])
        return self.add(profile, decoder, fitted_on)

    def add(self, profile: Profile, decoder: Decoder, fitted_on: Sequence[Origin]) -> Member:
        """Takes the place of the patient's earlier share. A refusal changes nothing."""
        consented = _consent(profile)
        _check_owner(profile, [origin.patient for origin in fitted_on])
        if not isinstance(decoder, Adaptive):
            raise InputError("Only adaptive's models have a share. Give a session played with it.")
        if not (verdict := judge(decoder.calibration_)).usable:
            raise InputError(f"This model is not added. {verdict.headline} Give a usable one.")
        member = Member(
            profile.code,
            consented,
            date.today(),
            any(origin.simulated for origin in fitted_on),
            tuple(origin.signal_id for origin in fitted_on),
            decoder.share(),
        )
        self._check_against_members(member)
        self._write(file_name(member.code), dump_member(member))
        return member

    def erase(self, code: str) -> list[Path]:
        """Delete the patient's file, sound or not, with any draft or copy of it in the folder."""
        name = file_name(code)
        theirs = [
            path
            for path in self._files(".json", ".draft")
            if path.name.lower().lstrip(".").startswith(name) or _holds(path, code)
        ]
        if not theirs:
            raise InputError(
                f"{self.folder} has no share of {code}. `regrasp cohort list` shows the codes."
            )
        for path in theirs:
            path.unlink()
        return theirs

    def _files(self, *suffixes: str) -> list[Path]:
        if not self.folder.is_dir():
            raise InputError(
                f"There is no cohort's folder {self.folder}. Check the path, or begin one with "
                "`regrasp cohort add`."
            )
        return sorted(path for path in self.folder.iterdir() if path.suffix.lower() in suffixes)

    def _check_against_members(self, new: Member) -> None:
        for old in self.read()[0] if self.folder.is_dir() else ():
            if file_name(old.code) != file_name(new.code):
                if set(old.signal_ids) & set(new.signal_ids):
                    raise InputError(
                        f"This model's signals are in the cohort already, as those of {old.code}. "
                        "Check the profile, or erase that code first."
                    )
            elif new.simulated and not old.simulated:
                raise InputError(
                    f"This model is simulated, and would replace the real share of {old.code}. "
                    "Give a session of their own."
                )

    def _write(self, name: str, content: bytes) -> None:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            replace_whole(self.folder / name, content)
        except OSError as error:
            raise InputError(
                f"No share can be saved in {self.folder}: {error.strerror}. Check the folder."
            ) from error


def _consent(profile: Profile) -> date:
    if profile.cohort_consent is None:
        raise InputError(
            f"{profile.code} has not consented to lend a share. If they do, write the day at the "
            f"top of their profile: cohort_consent = {date.today()}. If they have withdrawn, "
            "use `regrasp cohort erase`."
        )
    if profile.cohort_consent > date.today():
        raise InputError(
            f"The consent of {profile.code} is dated {profile.cohort_consent}, which is yet to "
            "come. Correct cohort_consent in their profile."
        )
    return profile.cohort_consent


def _check_owner(profile: Profile, codes: Sequence[str | None]) -> None:
    """One patient's consent must not cover another's signal."""
    if others := sorted({code for code in codes if code and code.lower() != profile.code.lower()}):
        raise InputError(
            f"This model is of {', '.join(others)}, and the profile of {profile.code}. "
            "Give a session of their own."
        )


def _patient_of(session: Path) -> str | None:
    return _text_in(session / "summary.json", "patient")


def _holds(path: Path, code: str) -> bool:
    is_share = _text_in(path, "sha256") is not None
    return is_share and (_text_in(path, "code") or "").lower() == code.lower()


def _text_in(path: Path, key: str) -> str | None:
    try:
        value = json.loads(path.read_bytes())[key]
    except (OSError, ValueError, LookupError, TypeError):
        return None
    return value if isinstance(value, str) else None
