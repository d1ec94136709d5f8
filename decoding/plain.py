"""Frozen dataclasses of arrays and numbers, to JSON values and back."""

from typing import Any, Self

import numpy as np


class Plain:
    def to_json(self) -> dict[str, Any]:
        return {name: np.asarray(value).tolist() for name, value in vars(self).items()}

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> Self:
        fields = {name: np.array(value) for name, value in values.items()}
        for name, value in fields.items():
            if not np.isfinite(value).all():
                raise ValueError(f"its {name} is not finite")
        return cls(**{name: each if each.ndim else each.item() for name, each in fields.items()})
