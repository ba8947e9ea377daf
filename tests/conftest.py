import gc
import math
import os
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")

# For each option, the most tests of a file and the most cases of a test. Both options also leave
# out the tests that are marked slow, and those in SLOW.
SUBSETS = {"--quick": (2, 1), "--sample": (math.inf, 2)}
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


def pytest_configure():
    gc.set_threshold(100_000)  # as in the workflow: most objects here are kept


def pytest_collection_finish():
    gc.freeze()


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Run two tests of most files.")
    parser.addoption("--sample", action="store_true", help="Run two cases of most tests.")


def subset(config):
    return next((limits for option, limits in SUBSETS.items() if config.getoption(option)), None)


def pytest_ignore_collect(collection_path, config):
    return (bool(subset(config)) and collection_path in SLOW) or None


def pytest_collection_modifyitems(config, items):
    if not subset(config):
        return
    most_tests, most_cases = subset(config)
    by_file = defaultdict(lambda: defaultdict(list))
    for item in items:
        if not item.get_closest_marker("slow"):
            by_file[item.path][item.originalname].append(item)
    kept = [
        item
        for tests in by_file.values()
        for place, cases in enumerate(tests.values())
        if place < most_tests
        for item in cases[:most_cases]
    ]
    config.hook.pytest_deselected(items=list(set(items) - set(kept)))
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
