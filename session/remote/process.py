"""A session's own process. The console starts it with `RemoteSession`."""

import os
import sys
import traceback
from contextlib import suppress
from dataclasses import replace

from regrasp.levels.errors import SettingsError
from regrasp.session.remote.console import Console
from regrasp.signals.errors import FaultError, InputError
from regrasp.signals.link import Link, LinkClosedError, connect_to_parent

_DELIVER_S = 10.0
_STUDY_UNFIT = "The study's settings do not suit this session. Tell the researcher who runs it."


def main() -> None:
    link = connect_to_parent()
    console = Console(link)
    try:
        _play(link, console)
    except LinkClosedError:
        pass
    except (InputError, SettingsError, FaultError) as error:
        console.send(console.status.failed(str(error)))
    except Exception as error:
        bug = f"The session broke down ({error!r}). Please report this as a bug."
        console.send(console.status.failed(bug))
        with suppress(OSError):
            traceback.print_exc()
    link.close(_DELIVER_S)
    with suppress(OSError):
        sys.stderr.flush()
    os._exit(0)  # the link's reader may still block on its pipe


def _play(link: Link, console: Console) -> None:
    from regrasp.session.options import PlayOptions
    from regrasp.session.play import play
    from regrasp.session.sham.blinding import operator_summary
    from regrasp.session.sham.timing import DonorError

    while (options := link.receive(1.0)) is None:
        pass
    assert isinstance(options, PlayOptions)
    console.status = replace(console.status, blind=options.blind)
    try:
        summary = operator_summary(play(options, console.say, console))
    except DonorError as error:
        raise InputError(_STUDY_UNFIT if options.blind else str(error)) from None
    ended = replace(console.status, state="ended", is_ending=False, summary=summary)
    console.send(replace(ended, warnings=tuple(summary["warnings"])))


if __name__ == "__main__":
    main()
