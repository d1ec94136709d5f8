"""The command as `tests.support` runs it, less the seconds that a new interpreter takes."""

import io
import logging
import os
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from subprocess import CompletedProcess
from unittest.mock import patch

import pytest
from mne.utils import logger

from regrasp.cli.main import main
from tests.support import environment, printed_json


def regrasp(*arguments, cwd="."):
    command = ["regrasp", *map(str, arguments)]
    # Given a log file, such as pytest's, MNE would also print each warning on standard output.
    handlers = [each for each in logger.handlers if not isinstance(each, logging.FileHandler)]
    with (
        patch.object(logger, "handlers", handlers),
        patch.object(sys, "argv", command),
        patch.dict(os.environ, environment(), clear=True),
        chdir(cwd),
        redirect_stdout(io.StringIO()) as printed,
        redirect_stderr(io.StringIO()) as said,
        pytest.raises(SystemExit) as leaving,
    ):
        main()
    return CompletedProcess(command, leaving.value.code, printed.getvalue(), said.getvalue())


def regrasp_json(*arguments, **options):
    return printed_json(regrasp(*arguments, "--json", **options))
