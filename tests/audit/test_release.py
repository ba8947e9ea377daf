"""The reference values belong to today's tables and to the committed estimates."""

import random

import pandas as pd
import pytest
from built import few_built_in_studies, waldboot
from runs import ROOT

from waldboot import streams
from waldboot.audit.release import misfits, reference, verify_release
from waldboot.audit.verdict import Clock
from waldboot.methods import reference_laws
from waldboot.simulation import registry
from waldboot.study.catalogue import load_catalogue
from waldboot.study.layouts import layout

SAMPLES = reference()


@pytest.fixture(scope="module")
def tables():
    with registry.plugins_apart():
        return load_catalogue({}, []).tables


def test_every_family_and_table_has_samples_of_its_present_cells(tables):
    advice = "Run scripts/snapshot.py --only reference."
    assert {each.family for each in SAMPLES} == set(registry.BUILT_IN), advice
    assert {each.table for each in SAMPLES} == set(tables), advice
    assert list(misfits(SAMPLES, list(tables.values()))) == [], advice


def test_the_whole_cells_have_the_committed_estimates(tables):
    committed = pd.read_csv(ROOT / "docs/estimates.csv", dtype={"table": str})
    whole = [each for each in SAMPLES if each.kind == "estimates"]
    assert {each.family for each in whole} == {tables[x].family for x in set(committed["table"])}
    for sample in whole:
        cells = [each.cell for each in tables[sample.table].demands]
        rows = [n for n, row in enumerate(layout(cells), 1) if cells[row.cell] == sample.cell]
        own = committed[(committed["table"] == sample.table) & committed["row"].isin(rows)]
        assert set(sample.values) == set(own["estimate"])


def verdict(tables, samples):
    return verify_release(samples, list(tables.values()), Clock(600), random.Random(1))


def test_cheap_samples_pass_and_one_flag_more_fails(tables):
    samples = [each for each in SAMPLES if each.family == "pooled_t"]
    assert verdict(tables, samples).faults == []
    *values, last = samples[-1].values
    [fault] = verdict(
        tables, [samples[-1].model_copy(update={"values": [*values, last + 1]})]
    ).faults
    assert f"table '{samples[-1].table}'" in fault
    assert "welch_coverage" in fault


def test_a_quantile_that_moves_by_one_resample_fails(tables, monkeypatch):
    quantile = reference_laws.quantile
    monkeypatch.setattr(
        reference_laws, "quantile", lambda x, level: quantile(x, level - 1 / (x.shape[-1] - 1))
    )
    sample = next(each for each in SAMPLES if each.family == "wls" and each.kind == "batch")
    assert verdict(tables, [sample]).faults


def test_the_command_needs_no_runs_and_leaves_none(folder, monkeypatch):
    with few_built_in_studies():
        said = waldboot("verify", "--release", "--minutes", "0.0001")
        assert "Computed again: 1 of" in said
        assert list(folder.iterdir()) == []
        assert "takes no --study" in waldboot("verify", "--release", "runs=9", ok=False)
        monkeypatch.setattr(streams, "warning", lambda: "Other streams.")
        assert "cannot be confirmed here" in waldboot("verify", "--release", ok=False)
