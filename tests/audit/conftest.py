import shutil

import pytest
from built import build, few_built_in_studies

PLUGIN = """\
from odds import HALF

from waldboot.plugin import Cell, Mean, Rate


class Coin(Cell):
    family = "coin"

    fails: float = 0.0

    def draw(self, rng, runs):
        return [rng.random((runs, 3))]

    def analyse(self, data, resampler):
        if (data[0][:, 1] < self.fails).any():
            raise ArithmeticError("the coin rolled away")
        outcomes = {"heads": data[0][:, 0] > HALF, "total": data[0].sum(axis=1)}
        data[0][:] = 0  # which must not reach the data that `replay` gives
        return outcomes

    def measures(self):
        return [Rate("heads", "rejection", HALF), Mean("total")]

    def seconds_per_run(self):
        return 0.1  # 100 runs to a chunk
"""
STUDY = """\
title: Coins | <b>and</b> groups
plugins: [code/coin.py]
runs: 200
tables:
  - {id: coins, family: coin, grid: {fails: [0, 0.05]}}
  - {id: groups, family: manova, fixed: {m: 2, sizes: [10, 14], B: 40}}
  - id: tests
    family: comparison
    tests: [pillai, mats_wild]
    fixed: {m: 2, sizes: [8, 12], shifts: [0, 1], B: 39}
"""


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A folder in which a small study has been built. No test changes it."""
    folder = tmp_path_factory.mktemp("finished")
    (folder / "code").mkdir()
    (folder / "code/coin.py").write_text(PLUGIN)
    (folder / "code/odds.py").write_text("HALF = 0.5\n")
    (folder / "study.yaml").write_text(STUDY)
    with few_built_in_studies():
        build(folder)
    return folder


@pytest.fixture
def study(finished, folder):
    """A copy of it, as the working directory."""
    shutil.copytree(finished, folder, dirs_exist_ok=True)
    with few_built_in_studies():
        yield folder
