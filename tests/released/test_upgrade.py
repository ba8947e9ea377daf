"""Folders that earlier releases filled, under today's workflow."""

import io
import re
import shutil
from pathlib import Path
from unittest import mock

import built
import pandas as pd
import pins
import pytest
import runs
from matplotlib.figure import Figure

from waldboot.pipeline import cleaning
from waldboot.pipeline.paths import table_record
from waldboot.presentation.canvas import Picture
from waldboot.reporting.article import Article
from waldboot.reporting.tables.results import TableResult
from waldboot.simulation import registry
from waldboot.simulation.demand import Demand

CONFIG = ("--config", "study=study.yaml")
FIRST = pins.RELEASES / "e955758"
CORRECTED = {FIRST: ["selection"] * 2}  # the cells whose ties were left to rounding


def frame(text):
    return pd.read_csv(io.StringIO(text))


def simulated(log):
    return sorted(re.findall(r"wildcards: job=(\w+)-", log))


def families(chunks):
    return sorted(path.parts[2] for path, _ in chunks)


def clean(*arguments):
    """Without the plugins' trial, which building the tables has too."""
    with built.few_built_in_studies(), mock.patch("waldboot.study.expansion.try_plugins"):
        return built.waldboot("clean", *arguments)


def assert_same_tables(ours, theirs):
    assert ours.keys() == theirs.keys()
    for name, text in ours.items():
        pd.testing.assert_frame_equal(frame(text), frame(theirs[name]), rtol=1e-12)


def sketched(picture, *formats):
    """Draws a figure but makes no file of it, which would take ten times as long."""
    picture.draw(Figure())
    return [b""] * len(formats)


@pytest.mark.parametrize("release", pins.FOLDERS, ids=lambda folder: folder.name)
def test_the_stored_runs_give_the_same_tables_and_a_report_and_clean_keeps_them(
    folder, monkeypatch, release
):
    pins.unpack(release, folder)
    theirs, before = runs.tables(folder), runs.chunks(folder)
    shutil.rmtree("results/tables")
    assert "Removed 0 files" in clean()
    assert "Removed 0 files" in clean("--study", "study.yaml")
    with built.few_built_in_studies():
        built.build(folder)
    corrected = CORRECTED.get(release, [])
    assert families(runs.chunks(folder).items() - before.items()) == corrected
    assert f"Removed {len(corrected)} files" in clean("--study", "study.yaml")
    assert families(before.items() - runs.chunks(folder).items()) == corrected
    assert_same_tables(runs.tables(folder), theirs)

    monkeypatch.setattr(Picture, "files", sketched)
    ids = [name.removesuffix(".csv") for name in theirs]
    results = [TableResult.model_validate_json(table_record(each).read_bytes()) for each in ids]
    page = Article("", "snakemake", results).html()
    assert [each for each in ids if each not in page] == []


def test_the_workflow_builds_a_releases_tables_and_simulates_nothing(tmp_path):
    work = pins.unpack(pins.RELEASES / "92bf831", tmp_path)
    theirs = runs.tables(work)
    shutil.rmtree(work / "results/tables")
    files = (f"results/tables/{name}" for name in theirs)
    assert simulated(runs.snakemake(work, *files, *CONFIG)) == []
    assert_same_tables(runs.tables(work), theirs)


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


def pending():
    """The family of each cell that a workflow would simulate, beyond the corrected ones."""
    with registry.plugins_apart():
        demands = [each for table in pins.tables(Path.cwd()) for each in table.demands]
        missing = [each.cell.family for each in demands if each.stored() is None]
    return sorted(each for each in missing if each not in CORRECTED[FIRST])


def test_a_plugin_edited_before_the_upgrade_reruns_the_cells_that_it_changed(folder):
    before = runs.chunks(pins.unpack(FIRST, folder))
    runs.edit(folder / "plugin.py", "0.95, axis", "0.9, axis")
    changed = ["resampled_mean"] * 2
    assert pending() == changed
    assert "Removed 0 files" in clean("--study", "study.yaml")  # nothing replaces them yet
    assert simulated(runs.snakemake(folder, "table-pin-own-family", *CONFIG)) == changed
    assert "Removed 2 files" in clean("--study", "study.yaml")
    assert families(before.items() - runs.chunks(folder).items()) == changed


def test_a_plugin_edited_after_the_upgrade_reruns_all_its_cells_and_no_others(folder):
    pins.unpack(FIRST, folder)
    assert pending() == []
    runs.edit(folder / "plugin.py", "the first value is small", "too small")
    assert pending() == ["calling", "manova", "resampled_mean", "resampled_mean", "wls"]
