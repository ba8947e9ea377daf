"""A study whose scenarios draw from the groups of a data file."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import runs
from comparisons import simulated, table_of

import reports
from waldboot.errors import UserError
from waldboot.study.expansion import load_study
from waldboot.study.failures import name_cell
from waldboot.study.layouts import layout
from waldboot.study.spec.models import Settings

ROWS = "g,x,y,note\nb,1,10,k\nb,2,30,l\nb,6,20,m\na,0,5,n\na,4,1,o\na,,3,p\nc,7,7,q\nc,9,8,r\n"
SOURCE = {"file": "data.csv", "group": "g"}


def table(text=ROWS, source=SOURCE, **fixed):
    Path(source.get("file", "data.csv")).write_text(text)
    fixed = {"population": source, "B": 39} | fixed
    return table_of(tests=["decorrelated", "pillai"], fixed=fixed)


def cell(*args, **fixed):
    return table(*args, **fixed).demands[0].cell


def test_each_group_is_drawn_from_its_own_complete_rows_about_their_mean(folder, rng, caplog):
    found = cell(sizes=[30, 30, 30], sigmas=[1, 2, 1])
    a, b, _ = ({tuple(row) for row in each[0].T} for each in found.draw(rng, 1))
    assert a == {(-2, 2), (2, -2)}
    assert b == {(-4, -20), (-2, 20), (6, 0)}
    assert "1 row lacked a value" in caplog.text


def test_the_file_gives_the_default_responses_and_sizes(folder):
    assert (cell().m, cell().sizes) == (2, (2, 3, 2))
    chosen = cell(ROWS, SOURCE | {"responses": "y", "groups": ["c", "a"]})
    assert (chosen.m, chosen.sizes) == (1, (2, 3))


def test_the_observed_direction_is_the_first_groups_lead_over_the_others(folder):
    np.testing.assert_allclose(cell(direction="observed")._moved, [2 - 5.5, 3 - 13.75])


def test_the_content_names_the_cell_and_the_path_does_not(folder):
    def names(*args):
        found = cell(*args)
        return found.identity(), found.stream(), found.parts()["decorrelated"].identity()

    assert names(ROWS.replace(",", ";"), SOURCE | {"file": "other.txt"}) == names()
    assert not set(names(ROWS.replace("b,6", "b,5"))) & set(names())


def test_the_options_of_reading_apply(folder):
    assert cell(ROWS.replace("a,,", "a,-999,"), SOURCE | {"missing": -999}).sizes == (2, 3, 2)


def test_tables_and_errors_name_the_file_and_no_law(folder):
    [row] = layout([found := cell()])
    assert row.scenario["population"] == "data.csv by g"
    assert (row.scenario["distribution"], row.scenario["correlation"]) == ("empirical", "")
    assert 'population = "data.csv by g"' in name_cell(found)


@pytest.mark.parametrize(
    ("text", "source", "fixed", "said"),
    [
        (ROWS, {"group": "h"}, {}, "population 'data.csv': .*no column 'h'"),
        (ROWS, {"groups": ["a", "d"]}, {}, "no group 'd'"),
        (ROWS, {"groups": ["a", "a"]}, {}, "a group twice"),
        (ROWS, {"groups": "a"}, {}, "two or more groups"),
        (ROWS, {"responses": ["x", "x"]}, {}, "named twice"),
        (ROWS, {"responses": "note"}, {}, "note"),
        (ROWS, {"respones": "x"}, {}, "Did you mean 'responses'"),
        (ROWS.replace("c,9,8", "c,7,8"), {}, {}, "'x' is constant in group 'c'"),
        (ROWS.replace("c,9,8", "c,9e15,8"), {}, {}, "Choose a unit"),
        (ROWS.replace("c,9,8", "c,,8"), {}, {}, "Group 'c' has 1 complete row"),
        (ROWS, {}, {"distribution": "t"}, "distribution does not apply"),
        (ROWS, {}, {"m": 3}, "has 2 responses"),
        (ROWS, {}, {"sizes": [9, 9]}, "one value for each group of data.csv"),
    ],
)
def test_a_refusal_names_its_cause(folder, text, source, fixed, said):
    with pytest.raises(UserError, match=said):
        table(text, SOURCE | source, **fixed)


def test_a_missing_file_is_named(folder):
    with pytest.raises(UserError, match=r"population 'data\.csv' is not a file in"):
        table_of(fixed={"population": SOURCE})


def test_the_report_says_what_was_drawn(folder):
    evidence, _ = simulated(table(sizes=[20, 20, 20], shifts=[0, 1], direction="observed"))
    text = " ".join(reports.report(evidence.table).split())
    assert "From data.csv by g it takes x and y, in the groups a, b and c" in text
    assert "leaves out 1 row" in text
    assert not re.search("law of the data is normal|The correlation ρ is", text)


@pytest.mark.slow
def test_snakemake_finds_the_file_beside_the_study_and_follows_its_content(tmp_path):
    (home := tmp_path / "my study").mkdir()
    (work := tmp_path / "work").mkdir()
    shutil.copy(runs.ROOT / "examples/seedlings.csv", home / "data.csv")
    frame = pd.read_csv(home / "data.csv")
    source = {"file": "data.csv", "group": frame.columns[0], "responses": frame.columns[-1]}
    entry = {"id": "own", "family": "comparison", "tests": ["welch"], "runs": 100}
    entry["fixed"] = {"population": source, "shifts": [0, 1], "direction": "observed"}
    (study := home / "study.yaml").write_text(json.dumps({"tables": [entry]}))
    assert load_study(study, Settings(), Settings()).data_files == (home / "data.csv",)

    def build():
        runs.snakemake(work, "table-own", "--config", f"study={study}", cores=1)
        return len(runs.chunks(work))

    assert build() == 1
    assert set(pd.read_csv(work / "results/tables/own.csv")["distribution"]) == {"empirical"}
    frame[1:].to_csv(home / "data.csv", index=False)
    assert build() == 2
