"""The example of a new test, from its one command to an edit of the test."""

import shutil

import pandas as pd
import runs

from waldboot.methods.groups import catalogue

EXAMPLE = runs.ROOT / "examples/new-test"


def test_one_command_ranks_a_new_test_and_an_edit_simulates_it_alone(tmp_path):
    work = shutil.copytree(EXAMPLE, tmp_path / "work")
    runs.edit(work / "study.yaml", "[normal, t, lognormal]", "[normal]")
    runs.edit(work / "study.yaml", ", [15, 30, 45], [45, 30, 15]", "")
    assert runs.run_study(work, "runs=100").count("rule simulate:") == 1  # for all the tests
    file = "results/tables/new-test/ranking.csv"
    first = pd.read_csv(work / file, index_col="test")
    assert set(first.index) - set(catalogue.entries()) == {"bonferroni_welch"}
    assert len(first) > 15
    assert first["power"]["bonferroni_welch"] > 0.5
    assert "Bonferroni–Welch" in (work / "reports/report.html").read_text(encoding="utf-8")

    before = runs.chunks(work)
    runs.edit(work / "bonferroni.py", "np.minimum(1,", "np.minimum(0.01,")
    runs.run_study(work, "runs=100", targets=[file])
    assert before.items() < runs.chunks(work).items()
    assert len(runs.chunks(work)) == len(before) + 1
    second = pd.read_csv(work / file, index_col="test")
    assert (second.index[-1], second["highest_level"].iloc[-1]) == ("bonferroni_welch", 1)
    assert second["power"]["mats_wild"] == first["power"]["mats_wild"]
