"""The names of docs/python.md are promises. A line of public_names.txt is never taken out."""

import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest
import typer.main

from regrasp.cli.main import app

DOCS = Path(__file__).parents[1] / "docs"
MANUAL = "".join(page.read_text(encoding="utf-8") for page in DOCS.rglob("*.md"))
PROMISED = Path(__file__).with_name("public_names.txt")
KINDS = ("erd", "mrcp", "coupling", "pac", "accuracy", "kinematics", "recovery")


def documented():
    page = (DOCS / "python.md").read_text(encoding="utf-8")
    return {
        f"{module}.{name}".replace("KIND", kind)
        for module, names in re.findall(r"^\| `(regrasp[\w.]+)` \| (.*?) \|", page, re.MULTILINE)
        for name in re.findall(r"`(\w+)`", names)
        for kind in KINDS
    }


def arguments_of(path, function):
    """Each argument, with its place if it has one, and whether it must be given."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception has no signature
        return
    for place, each in enumerate(p for p in parameters if p.name != "self"):
        by_place = each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)
        is_needed = each.default is each.empty and "VAR" not in each.kind.name
        yield f"{path} {each.name}{f'@{place}' * by_place}{'!' * is_needed}"


def flags_of(path, command):
    yield path
    yield from (
        f"{path} {flag}"
        for p in command.params
        for flag in (*p.opts, *p.secondary_opts)
        if flag[0] == "-"
    )
    for name, inner in getattr(command, "commands", {}).items():
        yield from flags_of(f"{path}:{name}", inner)


def present():
    yield from flags_of("regrasp", typer.main.get_command(app))
    for path in sorted(documented()):
        module, _, name = path.rpartition(".")
        value = getattr(import_module(module), name)
        yield path
        yield from arguments_of(path, value)
        for member, method in vars(value).items() if inspect.isclass(value) else ():
            if not member.startswith("_") and re.search(rf"[`.]{member}\b", MANUAL):
                yield f"{path}.{member}"
                if inspect.isfunction(method):
                    yield from arguments_of(f"{path}.{member}", method)


def test_what_was_promised_is_still_there_and_needs_no_new_argument():
    rows = [line.split() for line in PROMISED.read_text(encoding="utf-8").splitlines()]
    promised = {row[0] for row in rows} | {f"{row[0]} {each}" for row in rows for each in row[1:]}
    now = set(present())

    assert promised - now - {f"{each}!" for each in now} == set()
    needed = {each for each in now if each.endswith("!") and each.split()[0] in promised}
    assert needed - promised == set()
    assert documented() <= promised


@pytest.mark.parametrize("page", sorted(DOCS.rglob("*.md")), ids=lambda page: page.stem)
def test_the_manual_imports_only_public_names(page):
    imports = re.findall(r"from (regrasp[\w.]+) import ([\w, ]+)", page.read_text(encoding="utf-8"))
    used = {f"{module}.{name.strip()}" for module, names in imports for name in names.split(",")}
    assert used - documented() == set()
