"""An LSL stream of a session's own, for a recorder such as LabRecorder."""

import socket
import time as time_module
from collections import deque
from collections.abc import Sequence

from regrasp.hardware.sources.liblsl import load_pylsl
from regrasp.hardware.sources.lsl_finder import PUBLISHED_PREFIX
from regrasp.hardware.sources.lsl_server import describe
from regrasp.signals.clock import now

_BACKLOG = 1000
_LINGER_S = 0.5  # closing an outlet throws away what its readers have not yet been sent


class Outlet:
    """Pushing only queues a row, so a reader that stalls holds nothing up.

    Rows are kept while nobody reads, as a recorder needs a moment to find a new stream.
    """

    def __init__(
        self, name: str, kind: str, labels: Sequence[str], *, is_text: bool, network: bool
    ) -> None:
        pylsl = load_pylsl(network=network)
        # The same in each session, so that a recorder goes on from one level to the next.
        source_id = f"{PUBLISHED_PREFIX}{name}@{socket.gethostname()}"
        form = "string" if is_text else "double64"
        info = pylsl.StreamInfo(name, kind, len(labels), 0.0, form, source_id)
        describe(info, [{"label": label} for label in labels])
        self._outlet = pylsl.StreamOutlet(info)
        self._clock_to_lsl = pylsl.local_clock() - now()
        self._unsent = deque[tuple[Sequence[str | float], float]](maxlen=_BACKLOG)

    def push(self, row: Sequence[str | float], time: float) -> None:
        self._unsent.append((row, time + self._clock_to_lsl))
        self._flush()

    def close(self) -> None:
        if self._outlet is not None and self._outlet.have_consumers():
            self._flush()
            time_module.sleep(_LINGER_S)
        self._outlet = None

    def _flush(self) -> None:
        if self._outlet is not None and self._outlet.have_consumers():
            while self._unsent:
                self._outlet.push_sample(*self._unsent.popleft())
