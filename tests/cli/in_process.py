"""The command as `tests.support` runs it, less the seconds that a new interpreter takes."""

import io
import json
import os
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from subprocess import CompletedProcess
from unittest.mock import patch

import pytest

from regrasp.cli.main import main
from tests.support import environment


def regrasp(*arguments, cwd="."):
    command = ["regrasp", *map(str, arguments)]
    with (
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
    result = regrasp(*arguments, "--json", **options)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)
