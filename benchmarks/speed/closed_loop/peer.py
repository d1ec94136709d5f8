"""LSL alone: a process that does nothing but pull from the amplifier."""

from regrasp.hardware.sources.liblsl import load_pylsl
from regrasp.signals.clock import now

_PATIENCE_S = 15.0


def arrivals(source: str, span_s: float) -> list[tuple[int, float]]:
    """The number of each sample, from the last channel, and when it was pulled."""
    pylsl = load_pylsl()
    found = pylsl.resolve_byprop("name", source.removeprefix("lsl:"), timeout=_PATIENCE_S)
    inlet = pylsl.StreamInlet(found[0], recover=False)
    inlet.open_stream(_PATIENCE_S)
    pulls, until = [], now() + span_s
    while now() < until:
        values, _ = inlet.pull_chunk(0.1, 64, min_samples=1, as_numpy=True)
        time = now()
        pulls += [(int(sample[-1]), time) for sample in values]
    inlet.close_stream()
    return pulls
