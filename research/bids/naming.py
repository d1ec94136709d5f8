"""The names under which one session's channels, muscles, joints and markers are exported."""

import re
from collections import Counter

from regrasp.hardware.exoskeletons.registry import DRIVERS as EXOSKELETONS
from regrasp.hardware.stimulators import DRIVERS as STIMULATORS
from regrasp.research.bids.event_types import meaning_of
from regrasp.research.bids.ledger import Ledger, free_label
from regrasp.research.bids.plain import is_plain
from regrasp.research.bids.secret import Secret
from regrasp.session.events import FROM_SOURCE
from regrasp.signals.channels import Layout, is_scalp_site

_LONGEST_BDF_LABEL = 16


class Naming:
    """`changed` has each name that was replaced, by kind and name, for the user's eyes alone."""

    def __init__(self, ledger: Ledger, secret: Secret) -> None:
        self._ledger, self._secret = ledger, secret
        self.changed: dict[tuple[str, str], str] = {}

    def channels(self, layout: Layout) -> dict[str, str]:
        """One that cannot keep its label is named after its type and its place."""
        longest = _LONGEST_BDF_LABEL if layout.stream_type == "EMG" else None
        names = {
            name: name
            for name in layout.ch_names
            if (is_plain(name) or is_scalp_site(name)) and name == name.strip()[:longest]
            if name.isascii() and name.isprintable()
        }
        for place, (name, kind) in enumerate(zip(layout.ch_names, layout.ch_types, strict=True), 1):
            if name not in names:
                label = free_label(f"{kind.upper()}{place}", names.values())
                names[name] = self.changed["channel", name] = label
        return {name: names[name] for name in layout.ch_names}

    def part(self, kind: str, name: str) -> str:
        """Of a muscle or a joint."""
        if is_plain(name):
            return name
        n_earlier = Counter(each for each, _ in self.changed)[kind]
        return self.changed.setdefault((kind, name), f"{kind}-{n_earlier + 1}")

    def trial_type(self, label: str) -> str:
        """An outside label that is free text gets a number, the same throughout the data set."""
        own = re.sub(f"^({FROM_SOURCE})+", "", label)
        if meaning_of(own) or (own != label and is_plain(own)):
            return label
        numbers = self._ledger.markers
        number = numbers.setdefault(self._secret.digest("marker", own), len(numbers) + 1)
        return self.changed.setdefault(("event", label), f"{FROM_SOURCE}other-{number}")


def driver_of(device: str) -> str:
    """From `DRIVER:PORT`. A port can be a path or a stream's name, so only `emulated` is kept."""
    driver, _, port = device.partition(":")
    name = driver if driver in STIMULATORS.own or driver in EXOSKELETONS.own else "other"
    return f"{name}:emulated" if port.split(" ")[0] == "emulated" else name
