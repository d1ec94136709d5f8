"""The game process. The engine starts it with `Child("regrasp.game.process")`."""

import os
import sys
import traceback

from regrasp.game.bare_linux import do_without_x11
from regrasp.game.messages import Failed, Setup
from regrasp.game.priority import give_way_to_the_engine
from regrasp.game.standby import can_stand_by, stand_by
from regrasp.signals.errors import FaultError
from regrasp.signals.link import Link, LinkClosedError, connect_to_parent

# Libraries read these as they load.
ENVIRONMENT = {
    "PYGAME_HIDE_SUPPORT_PROMPT": "1",
    "SDL_NO_SIGNAL_HANDLERS": "1",  # or SDL swallows SIGTERM
    "EGL_LOG_LEVEL": "fatal",
    "MESA_SHADER_CACHE_DISABLE": "true",  # both caches would go in the user's home
    "__GL_SHADER_DISK_CACHE": "0",
    "OPENBLAS_NUM_THREADS": "1",
}


def main() -> None:
    do_without_x11()
    give_way_to_the_engine()
    for name, value in ENVIRONMENT.items():
        os.environ.setdefault(name, value)
    link, status = connect_to_parent(), 1
    try:
        _play(link)
    except LinkClosedError:
        status = 0
    except FaultError as error:
        link.send(Failed(str(error)))
    except Exception as error:
        traceback.print_exc()
        link.send(Failed(f"The game broke down ({error!r}). Please report this as a bug."))
    link.close()
    sys.stderr.flush()
    # The link's reader may still block on its pipe, and graphics drivers can hang in teardown.
    os._exit(status)


def _play(link: Link) -> None:
    while (setup := link.receive(1.0)) is None:
        pass
    if not isinstance(setup, Setup):
        raise FaultError(f"The game's first message must be Setup, not {type(setup).__name__}.")
    backlog = stand_by(link) if can_stand_by(setup) else []
    try:
        from regrasp.game.loop import Game

        game = Game(link, setup)
    except ImportError as error:
        raise FaultError(
            f"The game cannot load a library ({error}). Install Regrasp again."
        ) from error
    if not backlog:
        link.send(game.greeting)
    game.run(backlog)


if __name__ == "__main__":
    main()
