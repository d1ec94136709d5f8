"""Folders that may be away."""

from pathlib import Path

from regrasp.signals.errors import InputError


def check_connected(folder: Path) -> None:
    """A link to a disk that is away must not pass for a folder with nothing in it."""
    if folder.is_symlink() and not folder.exists():
        raise InputError(f"{folder} leads nowhere. Connect its disk, or delete the link.")
