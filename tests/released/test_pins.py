"""The same seed gives the same digits in every release, up to rounding.

`scripts/revise.py` runs this file before it lets today's code take over the stored runs.
"""

import contextlib
import json
import re
from pathlib import Path

import numpy as np
import pins
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from waldboot import __version__
from waldboot.methods import reference_laws
from waldboot.methods.groups import decisions
from waldboot.methods.wild.procedures import PROCEDURES
from waldboot.simulation import registry
from waldboot.simulation.engine import runner
from waldboot.simulation.families.wild_worst_case import Check, Point

# Another processor rounds a float32 product otherwise, which a covariance matrix can magnify.
SIMULATED, ANALYSED = 1e-4, 1e-7
WORDED = ("notes", "warnings", "verdict", "description", "results_sentence")  # words may change
EXPLAINING = ("Caution:", "Test")  # and likewise these lines of an answer

TABLES = {table.id: (folder, table) for folder in pins.FOLDERS for table in pins.tables(folder)}
EARLY = [name for name, (each, _) in TABLES.items() if each.name in ("early-stopping", "shortcuts")]
COMMANDS = {
    line: expected
    for file in sorted(pins.RELEASES.glob("*/commands.json"))
    for line, expected in json.loads(file.read_text()).items()
}


@pytest.fixture(scope="session")
def stores(tmp_path_factory):
    return {each: pins.unpack(each, tmp_path_factory.mktemp("store")) for each in pins.FOLDERS}


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    with contextlib.chdir(folder := tmp_path_factory.mktemp("data")):
        pins.write_data_files()
    return folder


@pytest.fixture
def data_files(written, monkeypatch):
    monkeypatch.chdir(written)


def runs_in(cell_folder):
    """Every stored run of a cell, by seed and number, whatever the code's name and the chunks."""
    files = sorted(cell_folder.glob("*/*/*.parquet"))
    chunks = [pq.ParquetFile(file).read(use_threads=False) for file in files]
    seeds = [file.parent.name for file, chunk in zip(files, chunks, strict=True) for _ in chunk[0]]
    return pa.concat_tables(chunks).append_column("folder", pa.array(seeds))


def check_table(table_id, stores):
    release, table = TABLES[table_id]
    expected = json.loads((release / "values.json").read_text())[table_id]
    for demand, theirs in zip(table.demands, expected, strict=True):
        ours = pins.values(demand)
        assert ours.keys() >= theirs.keys()  # 0.1.0 recorded none for an analysis in a plugin
        for name, numbers in theirs.items():
            np.testing.assert_allclose(ours[name], numbers, rtol=SIMULATED, err_msg=name)
        demand.sequel(demand.read()[0].successful())
    check_runs(table, stores[release])


def check_runs(table, store):
    cells = list(Path().glob("results/cells/*/*"))
    assert len(cells) >= len(table.demands)
    for cell in cells:
        ours, theirs = runs_in(cell), runs_in(store / cell)
        assert set(ours.schema) == set(theirs.schema)
        close = [each.name for each in theirs.schema if pa.types.is_floating(each.type)]
        exact = sorted(set(theirs.column_names) - set(close))
        assert [name for name in exact if not ours[name].equals(theirs[name])] == []
        found, expected = ([each[name].to_numpy() for name in close] for each in (ours, theirs))
        np.testing.assert_allclose(found, expected, rtol=SIMULATED, atol=1e-9)


def assert_kept(ours, theirs, place):
    """A later release may add keys, and rows after the old ones."""
    if isinstance(theirs, dict):
        assert theirs.keys() <= ours.keys(), place
        for key in theirs.keys() - set(WORDED) if not place.endswith("not_run") else ():
            assert_kept(ours[key], theirs[key], f"{place}/{key}")
    elif place == "/answer":
        ours, theirs = (
            [x for x in each if not x.startswith(EXPLAINING)] for each in (ours, theirs)
        )
        assert_kept(ours, theirs, "/answer without its explanations")
    elif isinstance(theirs, list):
        assert len(ours) >= len(theirs), place
        for number, each in enumerate(theirs):
            assert_kept(ours[number], each, f"{place}/{number}")
    elif isinstance(theirs, float):
        assert ours == pytest.approx(theirs, rel=ANALYSED, abs=1e-13), place
    elif isinstance(theirs, str):  # the sentence for a methods section names the release
        assert ours == re.sub(r"(?<=waldboot )\d+\.\d+\.\d+", __version__, theirs), place
    else:
        assert ours == theirs, place


def marked(table_id):
    built_in = registry.is_built_in(TABLES[table_id][1].family)
    return pytest.param(table_id, marks=[pytest.mark.built_in] if built_in else [])


@pytest.mark.parametrize("table_id", list(map(marked, TABLES)))
def test_a_cell_has_the_released_runs_statistics_and_cutoffs(folder, stores, table_id):
    check_table(table_id, stores)


@pytest.mark.built_in
@pytest.mark.parametrize("table_id", [*EARLY, "pin-blocks-of-counts"])
def test_a_cell_that_stops_early_has_the_released_runs(folder, stores, monkeypatch, table_id):
    release, table = TABLES[table_id]
    monkeypatch.setattr(decisions, "LEAST_WORK", 0)  # the pinned cells are small
    for demand in table.demands:
        demand.fulfil()
    check_runs(table, stores[release])


@pytest.mark.parametrize("line", COMMANDS)
def test_a_command_gives_the_released_json(data_files, line):
    assert_kept(pins.output(line), COMMANDS[line], "")


@pytest.mark.built_in
def test_a_worst_case_that_no_design_confirms_has_the_released_verdict():
    """No small cell is known to meet this case. The verdict is that of 0.2.0."""
    unconfirmed = Point(2, 1, 0.01, (0.02, 0.04))
    check = Check(4, 40, ((2, 1),), ((1, 2), (3, 4)), PROCEDURES["2:T:r:3:T:T:T"], unconfirmed)
    assert check.verdict(1) == pytest.approx((1, 2, 1, True, 0.5, 0.0, True, 0.01))


@pytest.mark.built_in
def test_every_released_cell_keeps_its_name_its_batch_size_and_its_sharing():
    """These decide the draws of the full-sized cells, which are too dear to pin by their runs."""
    assert len(released := pins.released_batches()) > 2700
    assert released - pins.batches() == set()


def move_the_quantile(monkeypatch):
    quantile = reference_laws.quantile
    monkeypatch.setattr(
        reference_laws, "quantile", lambda x, level: quantile(x, level - 1 / (x.shape[-1] - 1))
    )


@pytest.mark.parametrize("table_id", ["pin-manova", "pin-hd-one-sample", "pin-wls"])
@pytest.mark.breaks_code
def test_the_pins_of_cells_see_a_quantile_index_move_by_one(folder, stores, monkeypatch, table_id):
    move_the_quantile(monkeypatch)
    with pytest.raises(AssertionError, match="cutoffs"):
        check_table(table_id, stores)


@pytest.mark.breaks_code
def test_the_pins_of_commands_see_a_quantile_index_move_by_one(data_files, monkeypatch):
    move_the_quantile(monkeypatch)
    with pytest.raises(AssertionError, match="cutoff"):
        test_a_command_gives_the_released_json(data_files, "manova groups.csv --group g")


@pytest.mark.parametrize(
    ("swap", "table_id"),
    [({0: 1, 1: 0}, "pin-anova"), ({1: 2, 2: 1}, "pin-pooled-t"), ({1: 2, 2: 1}, "pin-own-family")],
)
@pytest.mark.breaks_code
def test_the_pins_see_two_random_streams_swapped(folder, stores, monkeypatch, swap, table_id):
    seed_for = runner.Runner._seed_for
    monkeypatch.setattr(
        runner.Runner,
        "_seed_for",
        lambda self, stream, number: seed_for(self, swap.get(stream, stream), number),
    )
    with pytest.raises(AssertionError):
        check_table(table_id, stores)
