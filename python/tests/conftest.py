"""The tests run against the installed package, each in a scratch folder."""

import os

import pytest
from lab import REPOSITORY


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """It has the bundled instances under `instances`, and the example as `genetic.py`."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "instances").symlink_to(REPOSITORY / "examples/instances")
    (tmp_path / "genetic.py").symlink_to(REPOSITORY / "examples/python/genetic.py")
    for name in [name for name in os.environ if name.startswith("SKERRY_")]:
        monkeypatch.delenv(name)
