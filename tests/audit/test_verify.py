import random
import shutil
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from built import build, chunks_of, falsify, state, waldboot
from runs import edit

from waldboot import streams
from waldboot.audit.cell_check import CellCheck
from waldboot.audit.holdings import Holding, holdings, looking_in
from waldboot.audit.rounding import NudgedRunner, comparable, differences
from waldboot.audit.verdict import Clock
from waldboot.audit.verification import Verification
from waldboot.errors import UserError
from waldboot.simulation import registry
from waldboot.simulation.engine.cell import Cell
from waldboot.simulation.storage import chunks
from waldboot.study.catalogue import own_study


def verify(*words, ok=True):
    return waldboot("verify", "--study", "study.yaml", *words, ok=ok)


def test_a_sound_study_passes_whole_and_is_left_as_it_was(study):
    before, said = state(study), verify()
    assert "800 of 800 stored runs (100%), from 7 of 7 chunks" in said
    assert "The same: 800." in said
    assert "3 of 3 built tables" in said
    assert state(study) == before


@pytest.mark.parametrize(
    ("family", "table", "column", "change"),
    [
        ("manova", "groups", "classical_coverage", lambda flag: not flag),
        ("coin", "coins", "total", lambda total: total * 1.001),
        ("coin", "coins", "failed", lambda failed: not failed),
        ("comparison", "tests", "p_value@1.0", lambda p: p + 1 / 40),
    ],
)
def test_one_false_value_names_its_chunk_though_checksums_and_table_agree(
    study, family, table, column, change
):
    *sound, chunk = chunks_of(family)
    falsify(chunk, column, 150, change)
    build(study, [table])
    said = verify(table, ok=False)
    assert f"{chunk} differs from what the code computes" in said
    assert "run 150" in said
    assert "Different: 1." in said
    assert not any(str(each) in said for each in sound)


def test_the_last_digits_are_put_down_to_rounding(study):
    falsify(chunks_of("coin")[0], "total", 7, lambda total: total * (1 + 1e-7))
    assert "Apart by rounding alone: 1. Different: 0." in verify("coins")


class Near(Cell):
    """Run 4 lies a float32's rounding above the cutoff, and run 5 a thousandth above it."""

    family = "near"

    def draw(self, rng, runs):
        x = rng.random((runs, 20))
        x[3:5] *= 10 * np.array([[1 + 2e-7], [1.001]]) / x[3:5].sum(axis=1, keepdims=True)
        return [x]

    def analyse(self, data, resampler):
        return {"rejects": data[0].sum(axis=1) > 10}

    def measures(self):
        return []


@pytest.mark.parametrize(("place", "is_real"), [(3, False), (4, True)])
def test_a_flag_may_differ_only_if_its_statistic_lies_on_the_cutoff(place, is_real):
    def compute(nudge):
        return comparable(NudgedRunner(Near(), 1, nudge).compute(range(50)))

    theirs = compute(0)
    theirs["rejects"][place] = False
    found = differences(theirs, compute)
    assert np.flatnonzero(found.unequal).tolist() == [place]
    assert bool(found.real) == is_real


def test_an_outcome_that_every_nudge_upsets_excuses_nothing():
    def compute(nudge):
        return {"is_whole": np.full(50, nudge == 0)}

    assert differences({"is_whole": np.arange(50) > 0}, compute).real


def test_where_rounding_is_magnified_a_p_value_may_move_by_steps_but_no_further():
    ours = np.arange(1, 51) / 100

    def compute(nudge):
        return {"p": ours + 0.002 * (nudge != 0) * (np.arange(50) < 5)}

    assert not differences({"p": ours - 0.002 * (np.arange(50) > 30)}, compute).real
    assert differences({"p": ours - 0.02 * (np.arange(50) == 40)}, compute).real


def test_an_edited_table_is_named_with_its_row(study):
    table = pd.read_csv("results/tables/coins.csv", dtype=str)
    table.loc[1, "heads"] = "0.123"
    table.to_csv("results/tables/coins.csv", index=False)
    long = pd.read_parquet("results/tables/groups.parquet")
    long.assign(estimate=long["estimate"] * 0.99).to_parquet("results/tables/groups.parquet")
    edit(study / "results/tables/tests.tex", "0.0", "0.1")
    said = verify(ok=False)
    assert "coins.csv does not follow from the stored runs, in 1 row. In row 2, heads" in said
    assert "groups.parquet does not follow" in said
    assert "tests.tex does not follow" in said
    assert "Different: 0." in said


def test_a_page_of_another_version_is_only_mentioned(study):
    edit(study / "results/tables/groups.html", "<table", "<table class='old'")
    Path("results/manifests/tables/groups/stamp").unlink()
    assert "another version" in verify("groups")


def test_a_damaged_or_missing_chunk_is_named_and_left_alone(study):
    damaged, [missing] = chunks_of("coin")[1], chunks_of("manova")
    damaged.write_bytes(damaged.read_bytes()[:200])
    missing.unlink()
    before, said = state(study), verify(ok=False)
    assert f"{damaged} is damaged" in said
    assert f"Table groups rests on runs that are missing or damaged, as in {missing.parent}" in said
    assert state(study) == before


def test_a_table_from_other_code_is_out_of_date_and_not_damaged(study):
    edit(study / "code/odds.py", "0.5", "0.6")
    said = verify(ok=False)
    assert "Table coins is out of date" in said
    assert "damaged" not in said


def test_each_command_tells_of_the_runs_that_it_passes_over(study):
    for command in ("verify", "export all.zip"):
        assert "with --study FILE" in waldboot(*command.split(), ok=False)
    assert "Not counted: 7 chunks of other tables" in waldboot("status")
    build(study, ["groups"], runs=100, seed=9)
    assert "Not exported: 1 chunk" in waldboot("export", "all.zip", "--study", "study.yaml")
    assert "Not exported" not in waldboot("export", "one.zip", "groups", "--study", "study.yaml")


def test_tables_are_checked_with_the_settings_that_built_them(study):
    build(study, ["groups"], runs=100, seed=9)
    said = verify()
    assert "700 of 700 stored runs" in said
    assert "Not checked: 1 chunk of other tables, seeds or code" in said


def test_other_random_streams_are_not_called_false(study, monkeypatch):
    falsify(chunks_of("manova")[0], "classical_coverage", 1, lambda flag: not flag)
    monkeypatch.setattr(streams, "name", lambda code="": "other-1234")
    said = verify("groups", ok=False)
    assert "other random streams" in said
    assert "differs from what the code computes" not in said


def test_a_folder_without_runs_does_not_pass(study):
    shutil.rmtree("results")
    assert "no stored runs" in verify(ok=False)
    assert "must be a positive number" in verify("--minutes", "0", ok=False)


class Budget(Clock):
    """Each batch takes one of its seconds, and nothing else takes any."""

    spent = 0
    left = property(lambda self: self.seconds - self.spent)


def verified_within(seconds, monkeypatch):
    clock, check = Budget(seconds), CellCheck.check

    def timed(self, batch):
        check(self, batch)
        clock.spent, self.seconds = clock.spent + 1, 1

    monkeypatch.setattr(CellCheck, "check", timed)
    monkeypatch.setattr(CellCheck, "seconds", 1)
    with registry.plugins_apart(), looking_in(Path()):
        coins, *_ = own_study("study.yaml", [Path.cwd()]).tables
        return Verification([coins], clock, random.Random(1)).run()


def test_it_stops_in_time_and_visits_every_chunk_before_any_twice(study, monkeypatch):
    verdict = verified_within(4.5, monkeypatch)
    assert "200 of 400 stored runs (50%), from 4 of 4 chunks" in verdict.lines[0]


def test_a_row_that_does_not_follow_leads_to_the_chunk(study, monkeypatch):
    falsify(chunk := chunks_of("coin")[0], "total", 99, lambda total: total + 1)
    assert str(chunk) in verified_within(4.5, monkeypatch).faults[0]


STAGES = """
runs: 3
tables:
  - {id: first, family: wild_size, fixed: &size {n: 5, max_k: 2, replications: 5}}
  - {id: second, family: wild_worst_case, fixed: {<<: *size, procedures: ["3:T:m:2:T:T:T"]}}
"""


@pytest.mark.slow
def test_the_runs_before_a_sequel_are_read_once_in_a_look_and_afresh_in_the_next(folder):
    (folder / "study.yaml").write_text(STAGES)
    tables = own_study("study.yaml", [folder]).tables
    [planned] = tables[1].demands
    expected = planned.ready_cell()  # as its job makes it, which stores the earlier stages
    with looking_in(folder), mock.patch.object(chunks, "read", wraps=chunks.read) as read:
        assert len(holdings(tables)) == len(holdings(tables[1:])) == 3
        assert Holding(planned).ready_cell() == expected
    stored = chunks_of("*")
    assert sorted(call.args[0] for call in read.call_args_list) == stored

    chunks_of("wild_size")[0].write_bytes(b"damaged")
    with looking_in(folder):
        assert len(holdings(tables)) == 2
        with pytest.raises(UserError, match="not all stored"):
            Holding(planned).ready_cell()
