"""The key from which each patient's shift of dates follows. It never enters an export."""

import hmac
import os
import re
import secrets
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path

from filelock import FileLock
from platformdirs import user_data_path

from regrasp.signals.errors import InputError
from regrasp.signals.whole_file import written_whole

# 113 to 121 years: BIDS wants shifted dates before 1926, and MNE can save none before 1902.
_SHIFTS_DAYS = range(41_300, 44_200)
_KEY_BYTES = 32


@dataclass(frozen=True)
class Secret:
    path: Path
    key: bytes = field(repr=False)

    def digest(self, *parts: object) -> str:
        """Stands for `parts` in an export. Without the key, no guess at them can be tested."""
        return hmac.new(self.key, ascii(parts).encode(), "sha256").hexdigest()[:24]

    def shift(self, person: str) -> timedelta:
        """What is added to each of their dates."""
        drawn = int(self.digest("shift", person), 16) % len(_SHIFTS_DAYS)
        return timedelta(days=-_SHIFTS_DAYS[drawn])


def key_path(given: Path | None) -> Path:
    usual = os.environ.get("REGRASP_EXPORT_KEY") or user_data_path("regrasp", False) / "export.key"
    return Path(given or usual).expanduser().resolve()


def read_secret(path: Path) -> Secret:
    text = re.sub(rb"[\s\0]|^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)", b"", path.read_bytes())
    if not re.fullmatch(rb"[0-9a-fA-F]{%d}" % (2 * _KEY_BYTES), text):
        raise InputError(
            f"{path} is no export key. Restore it from a copy, or give --key a new file's name."
        )
    return Secret(path, bytes.fromhex(text.decode()))


def make_secret(path: Path) -> Secret:
    """If two exports begin at once, both get the first one's."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{path}.lock"):
        if not path.exists():
            with written_whole(path) as file:
                file.write(f"{secrets.token_hex(_KEY_BYTES)}\n".encode())
    return read_secret(path)
