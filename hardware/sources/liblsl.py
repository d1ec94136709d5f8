"""The only door to pylsl, so that no call is made before liblsl is told to stay on this machine."""

from typing import Any

from regrasp.signals.errors import InputError

# liblsl falls back to multicast, with no error, on any value that it cannot read.
LOOPBACK_CONFIG = """\
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
ListenAddress = 127.0.0.1
MachineAddresses = {127.0.0.1}
Interfaces = {127.0.0.1}
[lab]
KnownPeers = {127.0.0.1}
[log]
level = -3
"""

_network: bool | None = None


def load_pylsl(*, network: bool = False) -> Any:
    """Import pylsl. With `network`, liblsl keeps its defaults or the user's `lsl_api.cfg`."""
    global _network
    try:
        import pylsl
    except (ImportError, OSError, RuntimeError) as error:
        raise InputError(
            "Live streams need the liblsl library, which could not be loaded. Reinstall pylsl "
            "(pip install --force-reinstall pylsl), or install liblsl and point PYLSL_LIB at it."
        ) from error
    if _network is None:
        _network = network
        if not network:
            pylsl.set_config_content(LOOPBACK_CONFIG)
    elif _network != network:
        raise InputError(
            "liblsl reads its settings once, so one process cannot use it both with and without "
            "the network. Start a new process."
        )
    return pylsl
