"""What a reader finds in a file, and what the user says about it."""

from dataclasses import dataclass, field

from regrasp.signals.channels import Layout
from regrasp.signals.chunk import Array, Marker
from regrasp.signals.origin import Origin


@dataclass(frozen=True)
class Given:
    """`--channels`, `--unit` and `--sfreq`.

    `shared` options were given for several signals at once, so a file that has sound labels or
    units of its own keeps them.
    """

    channels: tuple[str, ...] = ()
    unit: str = ""
    sfreq: float | None = None
    shared: bool = False


@dataclass(frozen=True)
class Joined:
    """A further stream, in its final units and at the main stream's samples."""

    name: str
    layout: Layout
    data: Array
    notes: list[str]


@dataclass
class Content:
    """`data` is channels × samples, each row in its own unit. What the file omits is empty."""

    data: Array
    names: list[str]
    types: list[str]
    units: list[str]
    sfreq: float
    markers: list[Marker] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    origin: Origin | None = None  # only Regrasp's own recordings state one
    has_given_labels: bool = False  # a table was read with --channels as its header
    calibrated: bool = False  # the stated units have been applied, so none can replace them
    joined: list[Joined] = field(default_factory=list)  # until they are added to `data`
    times: Array | None = None  # a table's own, in seconds: its rows may be uneven
