"""Which columns of a text table are what."""

from dataclasses import dataclass, field


@dataclass
class Columns:
    """Each is an index into a line's cells. `names` and `units` go with `signals`."""

    signals: list[int]
    names: list[str]
    units: list[str]
    time: int | None = None
    time_unit: str = ""
    counter: int | None = None
    validity: int | None = None  # 0 where the device lost the sample
    markers: list[int] = field(default_factory=list)
    maybe_codes: list[int] = field(default_factory=list)  # signals that nothing vouches for
    ramps: list[int] = field(default_factory=list)  # no signals, by their first lines alone
    stated_sfreq: float | None = None
    device_sfreq: float | None = None  # the only rate that the device has
    has_given_labels: bool = False
    events_have_own_lines: bool = False
    notes: list[str] = field(default_factory=list)
