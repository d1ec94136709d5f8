"""The sessions and recordings that some paths stand for, each under a name of its own."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from regrasp.research.analysis.material import session_folder
from regrasp.research.analysis.result import file_label
from regrasp.signals.errors import InputError
from regrasp.signals.readers.formats import SUFFIXES, TEXT_SUFFIXES, suffix_of


def find(paths: Sequence[Path]) -> list[Path]:
    """A folder that is no session stands for all beneath it. Text files must be named."""
    found: list[Path] = []
    for path in paths:
        if not path.is_dir():
            found.append(session_folder(path) or path)
        elif beneath := list(_beneath(path)):
            found += beneath
        else:
            raise InputError(f"{path} holds no session or recording. Check the path.")
    return list({path.resolve(): path for path in found}.values())


def named(paths: Sequence[Path]) -> dict[str, Path]:
    """Namesakes gain their folder's name, then a number. Case alone tells none apart."""
    paths = [path.absolute() for path in paths]
    stems = [file_label(path.name if path.is_dir() else path.stem) for path in paths]
    counts = Counter(map(str.casefold, stems))
    names: dict[str, Path] = {}
    taken: Counter[str] = Counter()
    for stem, path in zip(stems, paths, strict=True):
        name = f"{file_label(path.parent.name)}_{stem}" if counts[stem.casefold()] > 1 else stem
        taken[name.casefold()] += 1
        number = taken[name.casefold()]
        names[name if number == 1 else f"{name}~{number}"] = path
    return names


def _beneath(folder: Path) -> Iterator[Path]:
    if session_folder(folder) or (folder / "level.toml").is_file():
        yield folder
        return
    for entry in sorted(folder.iterdir()):
        if entry.name.startswith("."):
            continue
        if entry.is_dir():
            yield from _beneath(entry)
        elif suffix_of(entry) in set(SUFFIXES) - set(TEXT_SUFFIXES):
            yield entry
