import pytest

from regrasp.research.bids import export_bids


@pytest.fixture(autouse=True)
def own_key_and_clinic(tmp_path, monkeypatch):
    monkeypatch.setenv("REGRASP_EXPORT_KEY", str(tmp_path / "export.key"))
    monkeypatch.setenv("REGRASP_CLINIC", str(tmp_path / "clinic"))
    monkeypatch.delenv("REGRASP_DATABASE", raising=False)


@pytest.fixture
def root(tmp_path):
    return tmp_path / "bids"


@pytest.fixture
def export(root):
    return lambda *sessions, **options: export_bids(sessions, root, **options)
