"""The life of an emulator that a thread serves."""

import threading
from abc import ABC, abstractmethod
from typing import Self


class Threaded(ABC):
    """It serves from this constructor on, so a subclass calls that last."""

    def __init__(self) -> None:
        self._closing = False
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def close(self) -> None:
        self._closing = True
        self._thread.join()

    @abstractmethod
    def _serve(self) -> None:
        """Return soon once `_closing` is set."""
