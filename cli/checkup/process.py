"""The process of one check, whose part is its argument."""

import os
import sys
from importlib import import_module

from regrasp.cli.checkup.finding import Finding
from regrasp.cli.checkup.parts import PARTS
from regrasp.game.bare_linux import do_without_x11
from regrasp.game.process import ENVIRONMENT
from regrasp.levels.errors import SettingsError
from regrasp.signals.errors import FaultError, InputError
from regrasp.signals.link import connect_to_parent


def main() -> None:
    part = sys.argv[1]
    if part == "graphics":
        do_without_x11()
    os.environ.update(ENVIRONMENT | os.environ)
    link = connect_to_parent()
    try:
        paths = link.receive(60.0)
        for finding in import_module(f"regrasp.cli.checkup.{part}").check(paths):
            link.send(finding)
    except (InputError, FaultError, SettingsError) as error:  # these name their own remedy
        link.send(Finding("failed", str(error)))
    except ImportError as error:
        link.send(Finding("failed", f"A library did not load ({error}).", "Install Regrasp again."))
    except Exception as error:
        link.send(Finding("failed", f"The check broke down ({error!r}).", PARTS[part]))
    link.close()
    os._exit(0)  # drivers can hang in teardown


if __name__ == "__main__":
    main()
