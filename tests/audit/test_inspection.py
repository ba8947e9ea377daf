import json

import numpy as np
import pandas as pd
import pins
import pytest
from built import build, chunks_of, falsify, state
from runs import edit
from scipy import stats

import waldboot
from waldboot.methods.wild.procedures import PROCEDURES
from waldboot.simulation import registry
from waldboot.study.catalogue import own_study
from waldboot.study.spec.yaml_files import read_yaml

STUDY = "study.yaml"
OF_GROUPS = (
    "manova",
    "two_sample",
    "anova",
    "pooled_t",
    "hd_manova",
    "hd_two_sample",
    "comparison",
)


def test_the_runs_give_the_table(study):
    table, found = pd.read_csv("results/tables/coins.csv"), waldboot.runs("coins", STUDY)
    assert list(found) == ["row", "fails", "run", "failed", "heads", "total"]
    assert found["run"].tolist() == 2 * list(range(1, 201))
    means = found.groupby("fails")[["heads", "total"]].mean().astype(float)
    np.testing.assert_allclose(means, table[["heads", "total"]])
    assert found.groupby("row")["failed"].sum().tolist() == table["failed"].tolist() != [0, 0]


def test_a_comparison_has_lines_for_each_shift(study):
    table, found = pd.read_csv("results/tables/tests.csv"), waldboot.runs("table-tests", STUDY)
    rates = found.groupby(["row", "shift"])["mats_wild/reject"].mean().reset_index()
    np.testing.assert_allclose(rates, table[["row", "shift", "mats_wild"]])


def test_a_plugins_run_is_the_stored_one_and_follows_from_its_data(study):
    before, stored = state(study), waldboot.runs("coins", STUDY).query("row == 2").set_index("run")
    good, bad = stored.index[~stored["failed"]][-1], stored["failed"].idxmax()
    [draws], outcomes = waldboot.replay("coins", 2, good, STUDY)
    assert outcomes == stored.loc[good, list(outcomes)].to_dict()
    assert outcomes == {"failed": False, "heads": draws[0] > 0.5, "total": draws.sum()}
    with pytest.warns(waldboot.WaldbootWarning, match="the coin rolled away"):
        [draws], outcomes = waldboot.replay("coins", 2, bad, STUDY)
    assert draws[1] < 0.05
    assert outcomes == {"failed": True, "heads": None, "total": None}
    assert state(study) == before


@pytest.mark.parametrize("row", [1, 2])
@pytest.mark.filterwarnings("ignore::waldboot.WaldbootWarning")
def test_the_data_have_the_shift_of_their_row(study, row):
    data, outcomes = waldboot.replay("tests", row, 133, STUDY)
    again = waldboot.manova(data, "group", n_resamples=99, rng=1).tests["pillai"]
    assert again.p_value == pytest.approx(outcomes["pillai/p_value"])


def test_a_table_is_read_as_it_was_built_and_from_any_folder(study, monkeypatch):
    build(study, ["groups"], runs=150, seed=9)
    monkeypatch.chdir(study / "code")
    found = waldboot.runs("groups", STUDY, study)
    estimate = pd.read_csv(study / "results/tables/groups.csv")["mancov"].item()
    assert (len(found), found["classical_coverage"].mean()) == (150, pytest.approx(estimate))


def test_missing_and_false_runs_are_warned_of(study):
    second = chunks_of("coin")[1]
    second.unlink()
    with pytest.warns(waldboot.WaldbootWarning, match="Only 300 of the table's 400 runs"):
        assert len(waldboot.runs("coins", STUDY)) == 300
    falsify(chunks_of("manova")[0], "classical_coverage", 3, lambda flag: not flag)
    with pytest.warns(waldboot.WaldbootWarning, match="differs from what the code computes"):
        waldboot.replay("groups", 1, 3, STUDY)


def test_an_edited_plugin_is_read_again(study):
    assert len(waldboot.runs("coins", STUDY)) == 400
    edit(study / "code/odds.py", "0.5", "0.000001")
    with pytest.raises(waldboot.InputError, match="no stored runs"):
        waldboot.runs("coins", STUDY)
    assert all(waldboot.replay("coins", 1, run, STUDY).outcomes["heads"] for run in range(1, 7))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("coins", 3, 1), "has rows 1 to 2, and no row 3"),
        (("coins", 1, 0), "has runs 1 to 200, and no run 0"),
        (("coins", 1, 1.5), "no run 1.5"),
        ((12.10, 1, 1), "as text"),
    ],
)
def test_a_wrong_place_is_named(study, arguments, message):
    with pytest.raises(waldboot.InputError, match=message):
        waldboot.replay(*arguments, STUDY)


def test_a_family_without_a_sequel_is_not_said_to_wait_for_runs(study):
    chunks_of("manova")[0].unlink()
    with pytest.raises(waldboot.InputError, match="'manova' has no stage 2"):
        waldboot.replay("groups", 1, 1, STUDY, stage=2)


def pinned_studies():
    """For each family a study of one pinned table, whose stored runs a release computed."""
    found = {}
    for folder in sorted(pins.FOLDERS, key=lambda each: each.name != "e955758"):
        study = read_yaml(folder / STUDY)
        for entry in study["tables"]:
            is_own = entry["family"] not in registry.BUILT_IN
            needs_plugin = is_own or (entry["family"] == "comparison" and "plugins" in study)
            plugins = study["plugins"] if needs_plugin else []
            one = study | {"plugins": plugins, "tables": [entry]}
            found.setdefault(folder.name if is_own else entry["family"], (folder, one))
    return found


PINNED = pinned_studies()


def analysed(family, data):
    """By the function that a user would give these data to."""
    ys, xs = (" + ".join(data.filter(regex=f"^{letter}")) for letter in "yx")
    options = {"n_resamples": 200, "rng": 1}
    if family in OF_GROUPS:
        return waldboot.manova(data, "group", **options)
    if family in ("effects", "follow_up"):
        factors = list(data.filter(regex="^[A-Z]$"))
        formula, within = f"{ys} ~ {'*'.join(factors)}", [x for x in factors if x >= "T"]
        if within:
            return waldboot.repeated(data, formula, within=within, subject="subject", **options)
        return waldboot.factorial(data, formula, **options)
    if family.startswith("mlm"):
        return waldboot.mlm(data, f"{ys} ~ {xs}")
    if not (xs and ys):
        return (waldboot.one_sample if ys else waldboot.correlation)(data, **options)
    by_family = {"wls": waldboot.regress, "selection": waldboot.select}
    return by_family.get(family, waldboot.wild_test)(data, f"y ~ {xs}", **options)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::waldboot.WaldbootWarning")
@pytest.mark.parametrize("family", [*registry.BUILT_IN, "e955758", "92bf831"])
def test_every_family_replays_a_released_run_whose_data_an_analysis_takes(folder, family):
    release, study = PINNED[family]
    pins.unpack(release, folder)
    (folder / STUDY).write_text(json.dumps(study))
    table = study["tables"][0]["id"]
    if family in ("selection", "follow_up"):  # corrected since, or not yet released
        own_study(STUDY, [folder]).tables[0].demands[-1].fulfil()
    stored = waldboot.runs(table, STUDY).iloc[-1]
    data, outcomes = waldboot.replay(table, stored["row"], stored["run"], STUDY)
    assert len(outcomes) > 1
    assert outcomes == pytest.approx(stored[list(outcomes)].to_dict(), rel=1e-4)
    if family in registry.BUILT_IN:
        assert analysed(family, data).summary()


ORACLES = """\
runs: 2
tables:
  - {id: t, family: pooled_t, runs: 100, fixed: {n1: 5, n2: 30, var1: 50, B: 20}}
  - id: effect
    family: effects
    tests: [wald_chi2]
    fixed: {effect: "B:T", between: [2, 3], within: [3, 2], m: 12, sizes: [20, 21, 22, 23, 24, 25],
            shifts: 1, shifted: 2, B: 20}
  - {id: wild, family: wild_size, fixed: {n: 5, max_k: 2, replications: 5}}
"""


@pytest.fixture
def oracles(folder):
    (folder / STUDY).write_text(ORACLES)


def test_scipy_gives_the_outcomes_from_the_data(oracles):
    found = [waldboot.replay("t", 1, run, STUDY) for run in range(1, 13)]
    groups = ([x["y1"] for _, x in data.groupby("group")] for data, _ in found)
    covers = [stats.ttest_ind(*each).pvalue > 0.05 for each in groups]
    assert covers == [each.outcomes["pooled_coverage"] for each in found]
    assert set(covers) == {True, False}


@pytest.mark.filterwarnings("ignore::waldboot.WaldbootWarning")
def test_an_effects_factors_are_those_that_were_tested(oracles):
    data, outcomes = waldboot.replay("effect", 1, 2, STUDY)
    options = {"subject": "subject", "tests": "wald_chi2", "n_resamples": 99, "rng": 1}
    result = waldboot.repeated(data, "y1 + y2 ~ B:T + A + U", within=["T", "U"], **options)
    assert result.tests["B:T"]["wald_chi2"].p_value == pytest.approx(outcomes["wald_chi2/p_value"])


@pytest.mark.filterwarnings("ignore::waldboot.WaldbootWarning")
def test_a_wild_design_and_its_sequel_give_their_outcomes(oracles, folder):
    with pytest.raises(waldboot.InputError, match="not all stored"):
        waldboot.replay("wild", 1, 1, STUDY, stage=2)
    code, row = "3:T:m:2:T:T:T", list(PROCEDURES).index("3:T:m:2:T:T:T") + 1
    same = PROCEDURES[code].representative.code
    data, outcomes = waldboot.replay("wild", row, 2, STUDY)
    theta = waldboot.wild_test(data, "y ~ x1", procedure=code).theta
    assert theta == pytest.approx(outcomes[f"{same}_theta"])

    search = own_study(STUDY, [folder]).tables[-1].demands[0]
    search.fulfil()
    search.sequel(search.read()[0].successful())
    data, outcomes = waldboot.replay("wild", row, 4, STUDY, stage=2)
    assert outcomes == waldboot.runs("wild", STUDY, stage=2).iloc[3][list(outcomes)].to_dict()
    result = waldboot.wild_test(data, "y_0_9 ~ x1", procedure=code)
    assert result.p_value == pytest.approx(outcomes[f"{same}_0.9"])
