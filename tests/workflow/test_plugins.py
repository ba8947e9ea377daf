"""Plugins that are faulty or slow."""

import re

import pytest
import runs

PLUGIN = """
import time
import numpy as np
from waldboot.plugin import Cell, Mean

class Odd(Cell):
    family = "odd"
    n: int = 10
    pause: float = 0

    def draw(self, rng, runs):
        return [rng.normal(size=(runs, self.n))]

    def analyse(self, data, resampler):
        time.sleep(self.pause * len(data[0]))
        if self.n == 13:
            raise RuntimeError("did not converge")
        if self.n == 14 and data[0][0, 0] > 0:
            return {}
        return {"mean": data[0].mean(axis=1)}

    def measures(self):
        return [Mean("mean")]

class Unseeded(Odd):
    family = "unseeded"

    def draw(self, rng, runs):
        return [np.random.normal(size=(runs, self.n))]
"""
FAULTY = """\
plugins: [odd.py]
runs: 500
tables:
  - {id: "odd-{n}", family: odd, each: {n: [12, 13, 14, 15]}}
  - {id: unseeded, family: unseeded}
"""
RAISED = (
    r"table 'odd-13', cell odd\(n = 13\): runs 1 to 50: "
    r"\S+odd\.py, line 17: RuntimeError: did not converge"
)
UNSEEDED = r"table 'unseeded': the cell unseeded\(.*\) gave different runs from one seed"


@pytest.fixture
def work(tmp_path):
    (tmp_path / "odd.py").write_text(PLUGIN)
    (tmp_path / "study.yaml").write_text(FAULTY)
    return tmp_path


def test_an_unseeded_plugin_is_refused_before_any_job(work):
    output = runs.run_study(work, ok=False)
    assert re.search(UNSEEDED, output)
    assert "Traceback" not in output
    assert not runs.chunks(work)


def test_keep_going_builds_the_other_tables_of_a_pack_and_names_each_fault(work):
    output = runs.run_study(work, "job_minutes=3", "--keep-going", ok=False)
    assert output.count("rule simulate:") == 1
    assert sorted(runs.tables(work)) == ["odd-12.csv", "odd-15.csv"]
    assert "2 of 4 cells done" in output
    assert re.search(RAISED, (work / "logs/tables/odd-13.log").read_text())
    assert re.search(r"'odd-14'.* runs 1 to 500: the outcome 'mean' is .* left out", output)
    assert re.search(UNSEEDED, output)


def test_without_keep_going_the_pack_fails_but_its_other_cells_are_not_lost(work):
    targets = ["table-odd-12", "table-odd-13", "table-odd-15"]
    assert re.search(RAISED, runs.run_study(work, "job_minutes=3", targets=targets, ok=False))
    assert "rule simulate" not in runs.run_study(work, "job_minutes=3", targets=targets[::2])


def test_requests_follow_the_measured_time_of_each_cell(work):
    """5000 runs of 0.06 s are five minutes, and the plugin's own estimate is five seconds."""
    text = "plugins: [odd.py]\ntables: [{id: slow, family: odd, grid: {pause: [0, 0.06, 0.0001]}}]"
    output = runs.run_study(work, "job_minutes=1", "--dry-run", text=text)
    minutes = list(map(int, re.findall(r"runtime=(\d+)", output)))
    assert len(minutes) >= 5
    assert sum(minutes) >= 4 * 5 + 3 * len(minutes)
