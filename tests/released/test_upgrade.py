"""Folders that earlier releases filled, under today's workflow."""

import io
import re
import shutil

import pandas as pd
import pins
import pytest
import runs

from waldboot.pipeline import cleaning
from waldboot.simulation.demand import Demand

CONFIG = ("--config", "study=study.yaml")
FIRST = pins.RELEASES / "e955758"
CORRECTED = {FIRST: ["selection"] * 2}  # the cells whose ties were left to rounding


def frame(text):
    return pd.read_csv(io.StringIO(text))


def simulated(log):
    return sorted(re.findall(r"wildcards: job=(\w+)-", log))


def clean(folder, *arguments):
    return runs.waldboot(folder, "clean", *arguments)


@pytest.mark.parametrize("release", pins.FOLDERS, ids=lambda folder: folder.name)
def test_the_tables_are_rebuilt_from_the_stored_runs_and_clean_keeps_them_all(tmp_path, release):
    work = pins.unpack(release, tmp_path)
    theirs, before = runs.tables(work), runs.chunks(work)
    shutil.rmtree(work / "results/tables")
    assert "Removed 0 files" in clean(work)
    assert "Removed 0 files" in clean(work, "--study", "study.yaml")
    corrected = CORRECTED.get(release, [])
    assert simulated(runs.snakemake(work, *CONFIG)) == corrected
    assert f"Removed {len(corrected)} files" in clean(work, "--study", "study.yaml")
    after = runs.chunks(work)
    assert sorted(path.parts[2] for path, _ in before.items() - after.items()) == corrected
    assert len(after) == len(before)
    assert runs.tables(work).keys() == theirs.keys()
    for name, text in runs.tables(work).items():
        pd.testing.assert_frame_equal(frame(text), frame(theirs[name]), rtol=1e-12)


@pytest.mark.parametrize("table_id", ["pin-anova", "pin-law", "pin-own-family", "pin-early-manova"])
def test_released_cells_are_topped_up_to_what_a_fresh_start_gives(folder, monkeypatch, table_id):
    release = pins.RELEASES / "early-stopping" if "early" in table_id else FIRST
    [table] = [each for each in pins.tables(release) if each.id == table_id]
    demand = Demand(table.demands[0].cell, table.demands[0].seed, 300)
    demand.fulfil()
    fresh = pd.DataFrame(demand.read()[0].successful())

    monkeypatch.chdir(work := pins.unpack(release, folder / "released"))
    before = runs.chunks(work)
    demand.fulfil()
    assert cleaning.clean([], dry_run=False) == {}
    after = runs.chunks(work)
    assert before.items() <= after.items()
    assert [path.name for path in after.keys() - before.keys()] == ["000101-000300.parquet"]
    pd.testing.assert_frame_equal(pd.DataFrame(demand.read()[0].successful()), fresh, rtol=1e-4)


def pending(work):
    """The family of each cell that a workflow would simulate, beyond the corrected ones."""
    families = simulated(runs.snakemake(work, "--dry-run", *CONFIG))
    return [each for each in families if each not in CORRECTED[FIRST]]


def test_a_plugin_edited_before_the_upgrade_reruns_the_cells_that_it_changed(tmp_path):
    work = pins.unpack(FIRST, tmp_path)
    before = runs.chunks(work)
    runs.edit(work / "plugin.py", "0.95, axis", "0.9, axis")
    assert pending(work) == ["resampled_mean"] * 2
    assert "Removed 0 files" in clean(work, "--study", "study.yaml")  # nothing replaces them yet
    runs.snakemake(work, "table-pin-own-family", *CONFIG)
    assert "Removed 2 files" in clean(work, "--study", "study.yaml")
    assert {path.parts[2] for path in before.keys() - runs.chunks(work).keys()} == {
        "resampled_mean"
    }


def test_a_plugin_edited_after_the_upgrade_reruns_all_its_cells_and_no_others(tmp_path):
    work = pins.unpack(FIRST, tmp_path)
    assert pending(work) == []
    runs.edit(work / "plugin.py", "the first value is small", "too small")
    assert pending(work) == ["calling", "manova", "resampled_mean", "resampled_mean", "wls"]
