import os
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")

# `--quick` leaves out these, the tests that are marked slow, and all but the first cases of a test.
# The pins of the released digits all run.
QUICK_CASES = 2
SLOW = [
    Path(__file__).parent / each
    for each in (
        "analysis/linear/test_companions.py",
        "analysis/test_hard_data.py",
        "cli/test_main.py",
        "data/test_summary_rows.py",
        "data/test_properties.py",
        "docs",
        "pipeline/jobs/test_packing.py",
        "released/test_upgrade.py",
        "reporting/tables/test_tabulation.py",
        "simulation/engine/test_standard_errors.py",
        "simulation/families/test_companion_families.py",
        "simulation/families/test_wild_worst_case_family.py",
        "simulation/storage/test_fingerprints.py",
        "study/test_refusals.py",
        "study/test_studies.py",
        "workflow",
    )
]


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Run a quick subset.")


def pytest_ignore_collect(collection_path, config):
    return (config.getoption("quick") and collection_path in SLOW) or None


def pytest_collection_modifyitems(config, items):
    if not config.getoption("quick"):
        return
    kept, dropped, cases = [], [], Counter()
    for item in items:
        cases[test := item.nodeid.partition("[")[0]] += 1
        too_many = cases[test] > QUICK_CASES and item.path.name != "test_pins.py"
        (dropped if too_many or item.get_closest_marker("slow") else kept).append(item)
    config.hook.pytest_deselected(items=dropped)
    items[:] = kept


@pytest.fixture
def rng():
    return np.random.default_rng(20210618)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working directory."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs every system program, so there a skipped test is a failed one."""
    report = yield
    if report.skipped and os.environ.get("WALDBOOT_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"Skipped in CI: {report.longrepr}"
    return report


@pytest.fixture
def plugins(folder):
    """An empty working directory, whose plugins are forgotten afterwards."""
    from comparisons import own_plugins

    with own_plugins():
        yield folder
