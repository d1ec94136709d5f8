"""A file with its damaged parts left out, for a library that takes only a whole one."""

import io
import os
from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer


class SpanReader(io.RawIOBase):
    """The `spans` of a file's bytes, end to end. None of them is held in memory."""

    def __init__(self, file: io.BufferedIOBase, spans: Sequence[tuple[int, int]]) -> None:
        self._file, self._spans = file, spans
        self._offsets = [0, *accumulate(end - start for start, end in spans)]
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        base = {os.SEEK_SET: 0, os.SEEK_CUR: self._position, os.SEEK_END: self._offsets[-1]}
        self._position = base[whence] + offset
        return self._position

    def readinto(self, buffer: "WriteableBuffer") -> int:
        if self._position >= self._offsets[-1]:
            return 0
        number = bisect(self._offsets, self._position) - 1
        start, end = self._spans[number]
        place = self._file.seek(start + self._position - self._offsets[number])
        n_bytes = self._file.readinto(memoryview(buffer)[: end - place])
        self._position += n_bytes
        return n_bytes
