import pytest

from xlrel.cli import progress


@pytest.fixture(autouse=True)
def no_progress_lines(monkeypatch):
    """What a command prints in a test must not depend on how busy the machine is."""
    monkeypatch.setattr(progress, "INTERVAL_SECONDS", 3600)
