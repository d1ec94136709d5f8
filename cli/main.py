"""The `regrasp` command. Heavy libraries are imported inside the commands that need them."""

import io
import sys

import typer

from regrasp.cli import (
    analyze,
    clinic,
    cohort,
    console,
    demo,
    devices,
    display_delay,
    doctor,
    evaluate,
    export,
    inspect,
    levels,
    password,
    play,
    replay,
    stream,
)
from regrasp.cli.output import BAD_INPUT, FAULT, fail, print_json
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
app.command()(console.console)
app.command()(password.password)
app.command()(demo.demo)
app.command()(play.play)
app.command()(evaluate.evaluate)
app.command()(replay.replay)
app.command()(export.export)
app.command()(analyze.analyze)
app.command()(stream.stream)
app.command()(inspect.inspect)
app.command()(devices.devices)
app.command()(doctor.doctor)
app.command("display-delay")(display_delay.display_delay)
app.add_typer(levels.app, name="levels")
app.add_typer(cohort.app, name="cohort")
app.add_typer(clinic.app, name="clinic")


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a pipe's encoding may lack a title's letters
        sys.stdout.reconfigure(errors="backslashreplace")
    as_json = "--json" in sys.argv
    try:
        app(prog_name="regrasp")
    except (InputError, SettingsError) as error:
        fail(str(error), BAD_INPUT, as_json=as_json)
    except FaultError as error:
        fail(str(error), FAULT, as_json=as_json)
    except OSError as error:
        if error.filename is None:
            raise
        message = f"{error.filename} cannot be used: {error.strerror}. Check the path."
        fail(message, BAD_INPUT, as_json=as_json)
    except SystemExit as leaving:  # Typer has already explained a usage error on standard error
        if as_json and (explain := getattr(leaving.__context__, "format_message", None)):
            print_json({"error": explain()})
        raise
