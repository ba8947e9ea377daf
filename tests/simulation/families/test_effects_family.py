"""The family of factorial and repeated-measures designs, against the commands and a theorem."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from scipy import stats

import waldboot
from waldboot.methods.resampler import Resampler
from waldboot.simulation.engine.runner import Runner
from waldboot.simulation.families.comparison import outcome
from waldboot.simulation.families.effects import Effects
from waldboot.study.catalogue import load_catalogue

SPLIT_PLOT = {"between": [2, 2], "within": 3, "m": 6, "sizes": [8, 9, 10, 11], "B": 19}


@pytest.mark.parametrize("effect", ["B", "T", "A:T", "A:B:T"])
def test_a_run_gives_what_the_command_gives_on_its_data(rng, effect):
    cell = Effects(**SPLIT_PLOT, effect=effect, tests="johansen", shifts=2, shifted=1)
    data = cell.draw(rng, 1)
    outcomes = cell.analyse(data, Resampler.started(np.random.SeedSequence(1)))
    columns = [f"{response}_{visit}" for response in "yz" for visit in range(3)]
    table = pd.concat(
        pd.DataFrame(group[0].T, columns=columns).assign(A=a, B=b)
        for group, (a, b) in zip(data, np.ndindex(2, 2), strict=True)
    )
    table["y_0"] += 2 * ((table["A"] == 0) & (table["B"] == 0))
    result = waldboot.repeated(table, "y + z ~ A*B*T", within="T", n_resamples=19, rng=1)
    expected = result.tests[effect]["johansen"].p_value
    assert outcomes[outcome("johansen", "p_value", 2.0)] == pytest.approx([expected])


def test_for_two_visits_of_normal_data_the_level_and_power_are_the_paired_t_tests():
    cell = Effects(within=2, m=2, sizes=9, effect="T", tests="johansen", shifts=[0, 1.5], shifted=1)
    outcomes = Runner(cell, 3).compute(range(4000)).successful()
    assert stats.kstest(outcomes[outcome("johansen", "p_value", 0.0)], "uniform").pvalue > 0.001
    law, cutoff = stats.ncf(1, 8, 9 * 1.5**2 / (1 + 2)), stats.f(1, 8).isf(0.05)
    power = cell.measures()[1].estimate(outcomes)
    assert power.value == pytest.approx(law.sf(cutoff), abs=4 * power.mcse)


def test_effects_share_their_data_and_a_test_that_does_not_apply_says_why():
    first, second = (Effects(**SPLIT_PLOT, effect=effect) for effect in ("A", "T:A"))
    assert first.stream() == second.stream()
    assert first.identity() != second.identity() == Effects(**SPLIT_PLOT, effect="A:T").identity()
    assert "single response" in first.obstacle("anova_type")
    assert "anova_type" not in first.parts()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"effect": "A:U"}, "here A, B and T"),
        ({"sizes": [8, 9]}, "each of the 4 groups"),
        ({"sigmas": [1]}, "each of the 4 groups"),
        ({"m": 4}, "multiple of the 3 visits"),
        ({"m": 300}, "past 400 means"),
        ({"tests": "pillai"}, "no test of an effect"),
    ],
)
def test_a_design_that_does_not_add_up_is_refused(change, words):
    with pytest.raises(ValidationError, match=words):
        Effects(**SPLIT_PLOT | {"effect": "A"} | change)


def test_a_users_table_keeps_an_id_that_a_later_built_in_one_has(tmp_path):
    table = {"id": "designs-2x2", "family": "pooled_t", "fixed": {"n1": 5, "n2": 5, "B": 50}}
    (tmp_path / "study.yaml").write_text(json.dumps({"tables": [table]}))
    catalogue = load_catalogue({"study": "study.yaml"}, [tmp_path])
    assert catalogue.tables["designs-2x2"].family == "pooled_t"
    assert "designs-2x2" not in catalogue.collections["designs"]


PLUGIN = """
from waldboot.plugin import Cell, Rate

class Mine(Cell):
    family = "effects"
    n: int
    def draw(self, rng, runs): return [rng.random(runs)]
    def analyse(self, data, resampler): return {"low": data[0] < 0.05}
    def measures(self): return [Rate("low", "rejection", 0.05)]
"""


@pytest.mark.slow
def test_a_plugins_family_of_the_same_name_keeps_it(tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)
    table = {"id": "mine", "family": "effects", "fixed": {"n": 5}}
    (tmp_path / "study.yaml").write_text(json.dumps({"plugins": ["mine.py"], "tables": [table]}))
    script = """
from pathlib import Path
from waldboot.study.catalogue import load_catalogue
for _ in range(2):
    found = load_catalogue({"study": "study.yaml"}, [Path()])
    print([each.id for each in found.tables.values() if each.family == "effects"])
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.stdout.split() == [b"['mine']"] * 2, done.stderr
