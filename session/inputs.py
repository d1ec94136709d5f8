"""The log of all that a protocol is given from outside. docs/replay.md describes the file.

A protocol reads no clock and no device, so the same inputs in the same order play the same session.
"""

import json
import zlib
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import cache, wraps
from typing import TYPE_CHECKING, Any, Concatenate, NamedTuple, ParamSpec, TypeVar

import numpy as np
from pydantic import NonNegativeInt, TypeAdapter

from regrasp.session.changes import Kind
from regrasp.session.devices.kinematics import Kinematics
from regrasp.session.devices.output import Limb
from regrasp.session.events import Event
from regrasp.signals.chunk import Array, Marker

if TYPE_CHECKING:
    from regrasp.session.protocol import Protocol

INPUTS = "inputs.jsonl"
TAKE, FINISH = "take", "finish"
# Entries that are no call of the protocol's.
FITS, CHECKSUM, SUMMARY = "fits", "checksum", "summary"
_CHECKSUM_EVERY = 256  # samples

Arguments = ParamSpec("Arguments")
Owner = TypeVar("Owner", bound="Protocol[Any]")
Method = Callable[Concatenate[Owner, Arguments], None]

_SHAPES: dict[str, Any] = {
    TAKE: tuple[NonNegativeInt, list[Marker]],
    "note": tuple[Event],
    "confirm": tuple[int, bool, bool, Kinematics | None],
    "feel": tuple[Limb | None],
    "rate": tuple[int],
    "pause": tuple[str],
    "set_run_length": tuple[int],
    "set_difficulty": tuple[float],
    "note_change": tuple[Kind, int | float | None, str],
    FITS: tuple[int],
    CHECKSUM: tuple[NonNegativeInt, NonNegativeInt, int],
    **dict.fromkeys(
        ("resume", "hear_it_hurts", "skip_wait", "run_out", FINISH, SUMMARY), tuple[()]
    ),
}


class Entry(NamedTuple):
    name: str
    arguments: tuple[Any, ...]


def parse_entry(line: bytes) -> Entry:
    """Raises ValueError, LookupError or TypeError if it is damaged."""
    if line.isdigit():
        return Entry(TAKE, (int(line), ()))
    name, *arguments = json.loads(line)
    return Entry(name, _reader(name).validate_python(arguments))


@cache
def _reader(name: str) -> TypeAdapter[tuple[Any, ...]]:
    return TypeAdapter(_SHAPES[name])


def checksum(data: Array, so_far: int = 0) -> int:
    """Sample by sample, so that it is the same in any chunks."""
    return zlib.crc32(data.T.astype("<f8").tobytes(), so_far)


def model_checksum(content: str | bytes) -> int:
    """Of a model's file, however it is laid out, and whoever it says it was fitted on."""
    return zlib.crc32(json.dumps(json.loads(content) | {"fitted_on": []}).encode())


class InputLog:
    def __init__(self, append: Callable[[str], None]) -> None:
        self.is_within_input = False
        self._append = append
        self._n_fits = self._position = self._summed_from = self._sum = 0

    def add(self, name: str, arguments: Sequence[Any], n_fits: int) -> None:
        """`n_fits` had taken over by the end of this call, which a thread's pace decided."""
        if n_fits != self._n_fits:
            self._n_fits = n_fits
            self.write([FITS, n_fits])
        if name == TAKE:
            self._add_samples(*arguments)
            return
        if name == FINISH:
            self._seal()
        self.write([name, *arguments])

    def note_summary(self) -> None:
        """The summary is saved now. That of an interrupted session dates from such a moment."""
        self._seal()
        self.write([SUMMARY])

    def write(self, entry: object) -> None:
        self._append(json.dumps(entry, default=_plain, separators=(",", ":")) + "\n")

    def _seal(self) -> None:
        """Write the checksum of the samples since the last one."""
        if self._position > self._summed_from:
            self.write([CHECKSUM, self._summed_from, self._position, self._sum])
            self._summed_from, self._sum = self._position, 0

    def _add_samples(self, data: Array, markers: Sequence[Marker]) -> None:
        count = data.shape[1]
        self.write([TAKE, count, markers] if markers else count)
        self._position, self._sum = self._position + count, checksum(data, self._sum)
        if self._position - self._summed_from >= _CHECKSUM_EVERY:
            self._seal()


def outside_input(method: Method[Owner, Arguments]) -> Method[Owner, Arguments]:
    """Log a protocol's method when it is called from outside, and not from another such."""
    assert method.__name__ in _SHAPES, "a replay could not read it"

    @wraps(method)
    def logged(
        protocol: Owner, /, *arguments: Arguments.args, **keywords: Arguments.kwargs
    ) -> None:
        log = protocol.inputs
        if log is None or log.is_within_input:
            method(protocol, *arguments, **keywords)
            return
        log.is_within_input = True
        try:
            method(protocol, *arguments, **keywords)
        finally:
            log.is_within_input = False
            log.add(method.__name__, arguments, protocol.models.n_taken)

    return logged


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else asdict(value)
