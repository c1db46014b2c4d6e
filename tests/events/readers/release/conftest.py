import pytest


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    """So that messages name the files just as the tests do."""
    monkeypatch.chdir(tmp_path)
