"""Asks the OpenXR runtime for its headset. Nothing is shown in it."""

from collections.abc import Iterator
from contextlib import closing

from regrasp.cli.checkup.finding import Finding, Paths


def check(_: Paths) -> Iterator[Finding]:
    try:
        from regrasp.game.headset.system import NoHeadsetError, find_system
    except (ImportError, OSError, NotImplementedError) as error:
        fix = "For a headset, on Linux or Windows: pip install 'regrasp[vr]'"
        yield Finding("absent", f"pyopenxr did not load ({error}).", fix)
        return
    try:
        with closing(find_system()) as system:
            width, height = system.eye_size
            yield Finding("ok", f"{system.name}, with {width}×{height} pixels for each eye.")
    except NoHeadsetError as error:
        yield Finding("absent", str(error))
