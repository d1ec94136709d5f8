"""Permuted blocks from a seed. Every draw is a hash, so no library's version changes a list."""

import secrets
from collections.abc import Iterator
from hashlib import sha256
from itertools import count, islice
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from regrasp.clinic.records.values import Line, Value

Arm = Literal["real", "sham"]
LARGEST_BLOCK = 100


def _can_be_balanced(sizes: tuple[int, ...]) -> tuple[int, ...]:
    if not sizes or any(size % 2 or not 2 <= size <= LARGEST_BLOCK for size in sizes):
        raise ValueError(
            f"Give the block sizes as even numbers from 2 to {LARGEST_BLOCK}, such as 4, 6."
        )
    return tuple(sorted(set(sizes)))


class Design(Value):
    """Whoever knows it knows every arm."""

    seed: Line = Field(default_factory=lambda: secrets.token_hex(16), min_length=1, repr=False)
    block_sizes: Annotated[tuple[int, ...], AfterValidator(_can_be_balanced)] = (4, 6)

    def draw(self, *names: object) -> int:
        text = "/".join(map(str, (self.seed, *names)))
        return int(sha256(text.encode()).hexdigest(), 16)

    def blocks(self) -> Iterator[list[Arm]]:
        for block in count(1):
            size = self.block_sizes[self.draw(block) % len(self.block_sizes)]
            draws = [self.draw(block, place) for place in range(1, size + 1)]
            lower_half = sorted(draws)[: size // 2]
            yield ["real" if draw in lower_half else "sham" for draw in draws]

    def arm_of(self, number: int) -> Arm:
        """Of the patient who is enrolled as this number, from 1."""
        arms = (arm for block in self.blocks() for arm in block)
        return next(islice(arms, number - 1, None))
