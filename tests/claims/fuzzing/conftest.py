import sys

import pytest


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Run each test in an empty folder, since a command writes its findings there."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
