"""Edits a copy of the package, and asks a fresh interpreter for the fingerprints."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import waldboot

SCRIPT = """
from waldboot.simulation.families.manova import Manova
from waldboot.simulation.families.wls import Wls
from waldboot.simulation.fingerprint import fingerprint
print(fingerprint(Manova(m=1, sizes=(5, 5))), fingerprint(Wls(n=20, p=3)))
"""


def fingerprints(folder):
    output = subprocess.check_output([sys.executable, "-c", SCRIPT], cwd=folder, text=True)
    return dict(zip(("manova", "wls"), output.split(), strict=True))


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return fingerprints(tmp_path_factory.mktemp("elsewhere"))


@pytest.mark.parametrize(
    ("file", "old", "new", "rerun"),
    [
        ("simulation/families/wls.py", "mean - 5", "mean - 4", {"wls"}),
        ("methods/regression.py", "n / (n - p)", "n / (n - 1)", {"wls"}),
        ("simulation/families/two_sample.py", "n2 - 2", "n2 - 3", set()),
        ("simulation/distributions.py", "mixture(0.4)", "mixture(0.3)", {"manova"}),
        ("methods/quantiles.py", "alpha / 2", "alpha / 3", {"manova", "wls"}),
        ("simulation/runner.py", "DATA = 0", "DATA = 9", {"manova", "wls"}),
        ("simulation/families/wls.py", "mean - 5)", "mean - 5\n  # a remark\n)", set()),
        ("simulation/families/wls.py", "The number of resamples.", "Rows.", set()),
        ("methods/regions.py", "The BR region", "Region", set()),
        ("study/printed_forms.py", "mancov", "classical", set()),
        ("__init__.py", '__version__ = "', '__version__ = "9', set()),
    ],
)
def test_only_a_familys_own_arithmetic_counts(tmp_path, original, file, old, new, rerun):
    copy = shutil.copytree(Path(waldboot.__file__).parent, tmp_path / "waldboot")
    source = (copy / file).read_text()
    assert old in source
    (copy / file).write_text(source.replace(old, new))
    assert {
        name for name, found in fingerprints(tmp_path).items() if found != original[name]
    } == rerun
