import shutil
from importlib.util import find_spec

import pytest

from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.roles import Actor
from tests.clinic import postgresql as server
from tests.conftest import unavailable


@pytest.fixture(autouse=True)
def export_key(tmp_path_factory, monkeypatch):
    """A backup reads it and a restore writes it, so it must not be the user's own."""
    path = tmp_path_factory.mktemp("user") / "keys" / "export.key"
    monkeypatch.setenv("REGRASP_EXPORT_KEY", str(path))
    return path


@pytest.fixture(scope="session")
def postgresql():
    if not (server.programs() and find_spec("psycopg")):
        unavailable("record tests need PostgreSQL's server and psycopg")
    with server.serving() as running:
        yield running


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.slow)])
def database_url(request):
    """Of an empty database of each kind."""
    if request.param == "sqlite":
        return ""
    return request.getfixturevalue("postgresql").new_database()


@pytest.fixture(scope="session")
def empty_clinic(tmp_path_factory):
    """Its folder, which is quicker to copy than to migrate again."""
    with Clinic(tmp_path_factory.mktemp("empty") / "clinic", url="") as made:
        return made.folder


@pytest.fixture
def clinic(tmp_path, empty_clinic):
    shutil.copytree(empty_clinic, tmp_path / "clinic")
    with Clinic(tmp_path / "clinic", url="") as opened:
        yield opened


@pytest.fixture
def any_clinic(tmp_path, database_url):
    with Clinic(tmp_path / "any-clinic", database_url) as opened:
        yield opened


@pytest.fixture
def therapist():
    return Actor("therapist", "therapist")


@pytest.fixture
def researcher():
    return Actor("researcher", "researcher")


@pytest.fixture
def administrator():
    return Actor("administrator", "administrator")
