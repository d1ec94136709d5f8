"""Sends one sample to itself over LSL, on loopback. No other stream is opened."""

import secrets
from collections.abc import Iterator

from regrasp.cli.checkup.finding import Finding, Paths
from regrasp.hardware.sources.liblsl import load_pylsl
from regrasp.hardware.sources.lsl_finder import PUBLISHED_PREFIX

_WAIT_S = 5.0
_FIX = (
    "Bring the loopback interface up, and let the firewall pass UDP 16571, and TCP and UDP "
    "16572 to 16604, on 127.0.0.1."
)


def check(_: Paths) -> Iterator[Finding]:
    pylsl = load_pylsl()
    # By its prefix, a session that is starting never takes it for an input.
    source_id = f"{PUBLISHED_PREFIX}doctor-{secrets.token_hex(8)}"
    try:
        outlet = pylsl.StreamOutlet(pylsl.StreamInfo("doctor", "Test", 1, 0, "string", source_id))
        if not (found := pylsl.resolve_byprop("source_id", source_id, timeout=_WAIT_S)):
            yield Finding("failed", "A stream on this machine cannot be found.", _FIX)
            return
        inlet = pylsl.StreamInlet(found[0], recover=False)
        inlet.open_stream(_WAIT_S)
        outlet.wait_for_consumers(_WAIT_S)
        outlet.push_sample([source_id])
        sample, _stamp = inlet.pull_sample(_WAIT_S)
    except RuntimeError as error:  # pylsl's own errors derive from it
        yield Finding("failed", f"A stream on this machine cannot be opened ({error}).", _FIX)
        return
    if sample != [source_id]:
        yield Finding("failed", "A stream on this machine opens, and delivers nothing.", _FIX)
        return
    major, minor = divmod(pylsl.library_version(), 100)
    yield Finding("ok", f"liblsl {major}.{minor} sent a sample to itself on loopback.")
