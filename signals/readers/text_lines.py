"""The lines of a text file, in whichever encoding it was saved."""

from collections.abc import Iterator
from pathlib import Path

from regrasp.signals.errors import InputError
from regrasp.signals.text_encoding import TELLING_BYTES, codec_of

_LONGEST_LINE = 1 << 20


def numbered_lines(path: Path, origin: str) -> Iterator[tuple[int, str]]:
    """Each line with its number, from 1. It ends in `\\n` unless the file stops within it."""
    with path.open("rb") as start:
        codec = codec_of(start.read(TELLING_BYTES))
    if codec is None:
        raise InputError(
            f"{origin} is not text. Check that it is of the format that its name says."
        )
    encoding, errors = codec
    with path.open(encoding=encoding, errors=errors) as file:
        for number, line in enumerate(iter(lambda: file.readline(_LONGEST_LINE), ""), 1):
            if len(line) == _LONGEST_LINE:
                raise InputError(
                    f"{origin}, line {number}, is over a million characters long. Save the "
                    "signal with a line for each sample and a column for each channel."
                )
            yield number, line.lstrip("\ufeff").replace("\0", "")  # NUL is padding
