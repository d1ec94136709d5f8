"""An export is written beside the data set's files, and joins them only once it is whole."""

import json
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from regrasp.signals.errors import InputError

# BIDS ignores what begins with a dot.
_WORK, _LOCK = ".regrasp-export", ".regrasp-export.lock"


class Draft:
    """The data set as it will be. Every `name` is a path from its root."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.folder, self.scratch = root / _WORK / "draft", root / _WORK / "scratch"

    def current(self, name: Path) -> Path:
        """The file to read: the new one if there is one."""
        return self.folder / name if (self.folder / name).exists() else self.root / name

    def matching(self, pattern: str) -> list[Path]:
        bases = (self.root, self.folder)
        return [path.relative_to(base) for base in bases for path in base.glob(pattern)]

    def new(self, name: Path) -> Path:
        """Where to write."""
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        return self.folder / name

    def write(self, name: Path, text: str) -> None:
        content, current = text.encode(), self.current(name)
        if not (current.is_file() and current.read_bytes() == content):
            self.new(name).write_bytes(content)

    def write_json(self, name: Path, values: Mapping[str, Any]) -> None:
        self.write(name, json.dumps(values, indent=2, ensure_ascii=False, allow_nan=False) + "\n")

    def add_to_json(self, name: Path, values: Mapping[str, Any]) -> None:
        """Whatever the file says already, it keeps."""
        present: Any = {}
        if self.current(name).exists():
            try:
                present = json.loads(self.current(name).read_bytes())
            except ValueError as error:
                raise InputError(f"{self.root / name} is no JSON ({error}). Correct it.") from error
            if not isinstance(present, dict):
                raise InputError(f"{self.root / name} holds no JSON object. Correct it.")
        if missing := {key: value for key, value in values.items() if key not in present}:
            self.write_json(name, present | missing)


@contextmanager
def drafting(root: Path) -> Iterator[Draft]:
    """If the block or the disk fails, the data set stays as it was."""
    made = [folder for folder in (root, *root.parents) if not folder.exists()]
    try:
        root.mkdir(parents=True, exist_ok=True)
        with _alone_in(root):
            _recover(root)
            draft = Draft(root)
            try:
                draft.folder.mkdir(parents=True)
                yield draft
                _publish(draft)
            finally:
                _recover(root)
    except OSError as error:
        place = error.filename2 or error.filename or root
        raise InputError(
            f"Nothing was exported, as {place} cannot be used: {error.strerror}. "
            "Check the free space and the permissions, and close any program that has it open."
        ) from error
    finally:
        _remove_if_empty(made)


@contextmanager
def _alone_in(root: Path) -> Iterator[None]:
    lock = FileLock(root / _LOCK, timeout=0)
    try:
        lock.acquire()
    except Timeout as error:
        raise InputError(f"Another export is writing to {root}. Wait for its end.") from error
    try:
        yield
    finally:
        with suppress(OSError):  # Windows removes it at the release
            (root / _LOCK).unlink()
        lock.release()


def _publish(draft: Draft) -> None:
    """The list of moves is saved first, so that even a killed export can be undone."""
    root, work = draft.root, draft.root / _WORK
    paths = sorted(draft.folder.rglob("*"))
    files = [path.relative_to(draft.folder) for path in paths if path.is_file()]
    folders = [path.relative_to(draft.folder) for path in paths if path.is_dir()]
    plan = {
        "files": [name.as_posix() for name in files],
        "folders": [name.as_posix() for name in folders if not (root / name).exists()],
    }
    for number, name in enumerate(files):
        if (root / name).exists():
            shutil.copy2(root / name, work / f"{number}.old")
            shutil.copymode(root / name, draft.folder / name)
    (work / "plan.new").write_text(json.dumps(plan))
    (work / "plan.new").replace(work / "plan.json")
    for name in files:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (draft.folder / name).replace(root / name)
    (work / "plan.json").unlink()


def _recover(root: Path) -> None:
    """Undo the moves of an export that did not finish them, and clear its work away."""
    work = root / _WORK
    if (work / "plan.json").exists():
        plan = json.loads((work / "plan.json").read_bytes())
        for number, name in enumerate(plan["files"]):
            if not (work / "draft" / name).exists():
                _take_back(root / name, work / f"{number}.old", work / "draft" / name)
        _remove_if_empty([root / name for name in reversed(plan["folders"])])
        (work / "plan.json").unlink()
    if work.exists():
        shutil.rmtree(work)


def _take_back(file: Path, old: Path, drafted: Path) -> None:
    if old.exists():
        shutil.copy2(old, file)
    else:
        file.unlink(missing_ok=True)
    drafted.touch()


def _remove_if_empty(folders: list[Path]) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()
