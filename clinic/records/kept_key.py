"""The key to an export's dates, in a backup: without it, nothing can be added to a data set."""

from pathlib import Path
from zipfile import ZipFile

from regrasp.signals.errors import InputError
from regrasp.signals.whole_file import written_whole

MEMBER = "export.key"


def add(archive: ZipFile) -> None:
    try:
        archive.writestr(MEMBER, (path := _usual_path()).read_bytes())
    except FileNotFoundError:  # nothing has been exported yet
        pass
    except PermissionError as error:
        raise InputError(f"{path} cannot be read. Check its permissions.") from error


def put_back(archive: ZipFile) -> list[str]:
    """Returns any warning. A key that is here stays, as a data set may depend on it too."""
    if MEMBER not in archive.namelist():
        return []
    path, key = _usual_path(), archive.read(MEMBER)
    remedy = f"To add to an earlier data set, unzip {MEMBER} from the backup, and give it as --key."
    try:
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            with written_whole(path) as file:
                file.write(key)
        is_same = path.read_bytes() == key
    except (OSError, InputError):
        return [f"The backup's export key cannot be put in {path}. {remedy}"]
    return [] if is_same else [f"{path} is not the backup's export key, and was kept. {remedy}"]


def _usual_path() -> Path:
    from regrasp.research.bids.secret import key_path  # slow: it brings MNE

    return key_path(None)
