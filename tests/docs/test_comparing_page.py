"""docs/comparing.md, and the part of docs/plugins.md on tests, say what the code does."""

import re
import shutil

import numpy as np
import pytest
import yaml
from comparisons import SMALL, simulated, table_of
from runs import ROOT

from waldboot.methods.groups import catalogue
from waldboot.reporting.comparison.data_files import tidy_files
from waldboot.reporting.comparison.view import comparison_view

PAGE = (ROOT / "docs/comparing.md").read_text(encoding="utf-8")
PLUGIN, STUDY = (
    (ROOT / "examples/new-test" / name).read_text(encoding="utf-8")
    for name in ("bonferroni.py", "study.yaml")
)


def test_it_lists_the_catalogue():
    section = PAGE.partition("## The tests")[2].partition("\n## ")[0]
    first_column = " ".join(re.findall(r"^\| (`.*?) \|", section, re.MULTILINE))
    assert sorted(re.findall(r"`(\w+)`", first_column)) == sorted(catalogue.entries())


def test_it_names_every_column_of_the_tidy_files(folder):
    for name, text in tidy_files(*simulated(table_of(tests=["pillai"]))).items():
        [line] = re.findall(rf"^\| `ID/{name}\.csv`.*", PAGE, re.MULTILINE)
        own = set(text.partition("\n")[0].split(",")) - {*SMALL, "distribution", "correlation"}
        assert own <= set(re.findall(r"`(\w+)`", line))


@pytest.mark.slow
def test_the_worked_example_is_shown_as_it_is_and_gives_its_figures(plugins):
    assert PLUGIN in PAGE
    assert STUDY in PAGE
    [entry] = yaml.safe_load(STUDY)["tables"]
    table = table_of(PLUGIN, **entry, runs=2000, tests=["bonferroni_welch"])
    [row] = comparison_view(simulated(table)[0]).main[0].rows
    _, test, level, _, *figures, _, _ = row.values
    assert f"| {test} | {level} | {' | '.join(figures)} |" in PAGE


def test_the_study_of_a_data_file_runs_as_it_is_shown(folder):
    shown = re.search(r"```yaml\n(tables:.*?)```", PAGE, re.DOTALL)[1]
    [entry] = yaml.safe_load(shown)["tables"]
    shutil.copy(ROOT / "examples/seedlings.csv", folder)
    evidence, _ = simulated(table_of(**entry))
    assert (evidence.power > evidence.level).all()


def test_the_manuals_test_keeps_its_level_on_normal_data(plugins):
    page = (ROOT / "docs/plugins.md").read_text(encoding="utf-8").partition("## Tests")[2]
    plugin = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
    fixed = {"m": 1, "sizes": [30, 30], "shifts": [1.5]}
    evidence, _ = simulated(table_of(plugin, tests=["kruskal"], fixed=fixed, runs=200))
    np.testing.assert_allclose(evidence.level, 0.05, atol=0.045)
    assert (evidence.power > 0.95).all()
