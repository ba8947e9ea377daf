import fcntl
import os
import shutil

import pytest
import runs


@pytest.fixture(scope="session")
def reference(tmp_path_factory):
    """A folder in which the small study ran once, undisturbed, on one core."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with (shared / "reference.lock").open("w") as lock:  # pytest's processes share it
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (shared / "reference/reports/report.tex").exists():
            runs.run_study(shared / "reference", cores=1)
    return shared / "reference"


@pytest.fixture
def finished(reference, tmp_path):
    """A copy of that folder, for a test to change."""
    return shutil.copytree(reference, tmp_path / "work")
