"""A plain install has every library that the product imports; CI's own has the tests' as well."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions, requires
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import regrasp.research

ROOT = Path(__file__).parents[1]
PACKAGES = Path(regrasp.research.__file__).parents[1]


def installed_with(requirements):
    names, waiting = set(), [Requirement(each) for each in requirements]
    while waiting:
        wanted = waiting.pop()
        name = canonicalize_name(wanted.name)
        if name not in names and (not wanted.marker or wanted.marker.evaluate({"extra": ""})):
            names.add(name)
            waiting += map(Requirement, requires(name) or ())
    return names


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module.partition(".")[0]


def test_the_product_imports_nothing_that_only_developers_install():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = [each for name, each in project["optional-dependencies"].items() if name != "dev"]
    installed = installed_with(sum(extras, project["dependencies"]))
    sources = [path for package in PACKAGES.iterdir() for path in package.glob("**/*.py")]
    libraries = {name for path in sources for name in imported_by(path)}
    libraries -= {"regrasp", "_typeshed", *sys.stdlib_module_names}
    assert "panda3d" in libraries
    owners = packages_distributions()
    assert not {x for x in libraries if installed.isdisjoint(map(canonicalize_name, owners[x]))}
