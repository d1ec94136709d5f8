"""Whose signal it is. This travels with every recording, replay and model."""

import hashlib
import json
import uuid
from dataclasses import asdict, dataclass, field

from regrasp.signals.chunk import Array

ORIGIN_TAG = "regrasp_origin"  # in the description of an XDF or LSL stream


@dataclass(frozen=True)
class Origin:
    signal_id: str = field(default_factory=lambda: uuid.uuid4().hex)
    patient: str | None = None  # a code
    simulated: bool = False
    feedback_felt: bool = False  # whoever made the signal saw and felt our feedback

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str) -> "Origin":
        return cls(**json.loads(text))


def outside_origin(data: Array) -> Origin:
    """For a file that says nothing of its origin. A copy of it gets the same id."""
    return Origin(hashlib.sha256(data[:, ::97].tobytes()).hexdigest()[:32])
