"""Tests that need Windows, or Wine: .ci/windows runs them. They install only into temporary folders."""

import os
import sys
from pathlib import Path

import pytest
from support import need
from windows.user import User

collect_ignore_glob = [] if sys.platform == "win32" else ["test_*.py"]


@pytest.fixture(scope="session")
def wheels():
    need(os.environ.get("XLREL_WHEELS"), "XLREL_WHEELS, a folder of the wheels of xlrel, its libraries and setuptools")
    return Path(os.environ["XLREL_WHEELS"])


@pytest.fixture(scope="session")
def profile(tmp_path_factory):
    return User(tmp_path_factory.mktemp("users") / "Ія Коваль (new)")


@pytest.fixture(scope="module")
def user(profile, wheels):
    """One who has installed xlrel offline. That takes a minute, so it is done again only after an uninstall."""
    if not profile.addin.exists():
        done = profile.run_installer("--wheels", wheels)
        assert done.returncode == 0, done.stdout
    return profile
