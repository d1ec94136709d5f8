"""The `regrasp` command. Heavy libraries are imported inside the commands that need them."""

import sys

import typer

from regrasp.cli import demo, inspect, levels, play, stream
from regrasp.cli.output import BAD_INPUT, FAULT, fail
from regrasp.levels.errors import SettingsError
from regrasp.signals.errors import FaultError, InputError

app = typer.Typer(
    help="Brain-computer interface therapy for the arm and hand. "
    "Research software, not a certified medical device.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(demo.demo)
app.command()(play.play)
app.command()(stream.stream)
app.command()(inspect.inspect)
app.add_typer(levels.app, name="levels")


def main() -> None:
    try:
        app(prog_name="regrasp")
    except (InputError, SettingsError) as error:
        fail(str(error), BAD_INPUT, as_json="--json" in sys.argv)
    except FaultError as error:
        fail(str(error), FAULT, as_json="--json" in sys.argv)
