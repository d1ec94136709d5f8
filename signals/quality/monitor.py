"""Each electrode's status as a signal goes by, the same wherever its chunks are cut."""

from collections import Counter, deque
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from regrasp.signals.channels import VOLTAGE_TYPES, Layout
from regrasp.signals.chunk import Array, Marker
from regrasp.signals.quality.faults import FAULTS, GOOD, UNKNOWN, Finding, faults_first
from regrasp.signals.quality.measures import Measures, measure
from regrasp.signals.quality.seconds import CalmSeconds

SETTLES_IN_S = 5  # a fault must show in all but one of so many seconds, and be gone from as many
_LEEWAY = 1.5
_LOWEST_HZ = 80

_Levels = tuple[float | None, float | None, int | None]  # size and hum in µV, and the hum's hertz


class QualityMonitor:
    def __init__(self, layout: Layout) -> None:
        rows = [row for row, kind in enumerate(layout.ch_types) if kind in VOLTAGE_TYPES]
        self.ch_names = [layout.ch_names[row] for row in rows]
        self.statuses = [UNKNOWN] * len(rows)
        self.n_seconds = 0  # that have been judged
        self._is_eeg = np.array([layout.ch_types[row] == "eeg" for row in rows], dtype=bool)
        self._can_judge = bool(rows) and layout.sfreq >= _LOWEST_HZ
        self._seconds = CalmSeconds(rows, layout.sfreq)
        self._recent: deque[Measures] = deque(maxlen=SETTLES_IN_S)
        self._signs: deque[Any] = deque(maxlen=SETTLES_IN_S)  # plain ones, and milder ones
        self._faults = np.zeros((len(FAULTS), len(rows)), dtype=bool)
        self._partner = np.arange(len(rows))
        self._seconds_with = [Counter[str]() for _ in rows]

    def push(
        self, data: Array, markers: Sequence[Marker] = (), *, stimulated: bool = False
    ) -> list[tuple[int, Finding]]:
        """Take the next samples of every channel. Returns each change, with its sample.

        A second is not judged if it was `stimulated`, or if a session's `markers` say so.
        """
        if not self._can_judge:
            return []
        seconds = self._seconds.cut(data, markers, stimulated)
        return [(end, finding) for end, second in seconds for finding in self._judge(second)]

    def findings(self) -> list[Finding]:
        """What is wrong now."""
        return self._group(row for row, status in enumerate(self.statuses) if status in FAULTS)

    def report(self) -> dict[str, Any]:
        """The `quality` of `regrasp inspect` and of a session's summary."""
        channels = zip(self.ch_names, self._levels(), strict=True)
        return {
            "seconds": self.n_seconds,
            "channels": {
                name: self._describe(row, levels) for row, (name, levels) in enumerate(channels)
            },
            "advice": [finding.sentence for finding in self.findings()],
        }

    def _judge(self, second: Array) -> list[Finding]:
        measures = measure(second, self._seconds.sfreq, self._is_eeg)
        self._recent.append(measures)
        self._signs.append([measures.faults(self._is_eeg, leeway) for leeway in (1.0, _LEEWAY)])
        self._partner = np.where(measures.distance < _LEEWAY, measures.partner, self._partner)
        self.n_seconds += 1
        if self.n_seconds < SETTLES_IN_S - 1:
            return []
        plain, mild = np.sum(self._signs, axis=0)
        self._faults = (plain >= SETTLES_IN_S - 1) | (self._faults & (mild > 0))
        bridged = self._faults[FAULTS.index("bridged")]
        for row in np.flatnonzero(bridged):  # a bridge has two ends, and is told once
            if not bridged[partner := self._partner[row]]:
                bridged[partner], self._partner[partner] = True, row
        before = self.statuses
        self.statuses = [FAULTS[has.argmax()] if has.any() else GOOD for has in self._faults.T]
        for tally, old, new in zip(self._seconds_with, before, self.statuses, strict=True):
            tally[new] += self.n_seconds if old == UNKNOWN else 1
        return self._group(
            row
            for row, change in enumerate(zip(before, self.statuses, strict=True))
            if change[0] != change[1] and change != (UNKNOWN, GOOD)
        )

    def _group(self, rows: Iterable[int]) -> list[Finding]:
        by_status: dict[str, list[int]] = {}
        for row in rows:
            by_status.setdefault(self.statuses[row], []).append(row)
        eeg = set(np.flatnonzero(self._is_eeg).tolist())
        return [
            Finding(
                status,
                tuple(self.ch_names[row] for row in sorted(group)),
                everywhere=len(eeg) > 2 and eeg <= group,
            )
            for status in faults_first(by_status)
            for group in (
                self._bridges(by_status[status])
                if status == "bridged"
                else [set(by_status[status])]
            )
        ]

    def _bridges(self, rows: list[int]) -> list[set[int]]:
        bridges: list[set[int]] = []
        for row in rows:
            pair = {row, int(self._partner[row])}
            joined = pair.union(*(bridge for bridge in bridges if bridge & pair))
            bridges = [*(bridge for bridge in bridges if not bridge & pair), joined]
        return bridges

    def _levels(self) -> list[_Levels]:
        """Of all electrodes at once, as the session's loop asks for them every second."""
        if not self._recent:
            return [(None, None, None)] * len(self.ch_names)
        sizes, hums, rates = (
            np.array([getattr(measures, name) for measures in self._recent])
            for name in ("size", "mains", "mains_hz")
        )
        sizes_uv, hums_uv = (
            [round(float(volts) * 1e6, 1) for volts in np.median(each, axis=0)]
            for each in (sizes, hums)
        )
        strongest_hz = rates[np.nan_to_num(hums).argmax(axis=0), np.arange(len(self.ch_names))]
        return [
            (size, hum, int(hz) if hum else None)
            for size, hum, hz in zip(sizes_uv, hums_uv, strongest_hz, strict=True)
        ]

    def _describe(self, row: int, levels: _Levels) -> dict[str, Any]:
        status, tally = self.statuses[row], self._seconds_with[row]
        size, mains, mains_hz = levels
        return {
            "status": status,
            "size_uv": size,
            "mains_uv": mains,
            "mains_hz": mains_hz,
            "bridged_with": self.ch_names[self._partner[row]] if status == "bridged" else None,
            "seconds_with": {fault: tally[fault] for fault in FAULTS if tally[fault]},
        }
