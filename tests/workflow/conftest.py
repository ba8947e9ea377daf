import shutil

import pytest
import runs


@pytest.fixture(scope="session")
def reference(tmp_path_factory):
    """A folder in which the small study ran once, undisturbed, on one core."""
    folder = tmp_path_factory.mktemp("reference")
    runs.run_study(folder, cores=1)
    return folder


@pytest.fixture
def finished(reference, tmp_path):
    """A copy of that folder, for a test to change."""
    return shutil.copytree(reference, tmp_path / "work")
