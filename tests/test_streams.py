"""A numpy whose draws differ from the released ones, as NEP 19 allows."""

import ast
import json
import re
from pathlib import Path

import data_sets
import numpy as np
import pytest
import runs
from toy import Coin

import waldboot
from waldboot import streams
from waldboot.pipeline.jobs.packing import Sizing
from waldboot.pipeline.schedule import Schedule
from waldboot.reporting.tables.notes import notes_on
from waldboot.reporting.tables.tabulation import tabulate
from waldboot.simulation.demand import Demand
from waldboot.simulation.storage import chunks
from waldboot.simulation.storage.store import Store
from waldboot.study.tables import Table

METHODS = {name for name in dir(np.random.Generator) if not name.startswith("_")}
METHODS -= {"bit_generator", "bytes", "spawn"}


@pytest.fixture
def change(monkeypatch):
    """Makes one method of every generator skip a number first. With None it puts all back."""
    real = np.random.Generator

    def changed(kind):
        def draw(self, *arguments, **keywords):
            self.bit_generator.random_raw()
            return getattr(real, kind)(self, *arguments, **keywords)

        other = type("Other", (real,), {kind: draw}) if kind else real
        monkeypatch.setattr(np.random, "Generator", other)
        streams.digest.cache_clear()

    yield changed
    streams.digest.cache_clear()


def test_this_numpy_has_the_released_streams_and_every_method_can_be_tried():
    assert (streams.name(), streams.warning()) == ("released", None)
    assert streams.kinds().keys() >= METHODS
    assert all(map(streams.digest, METHODS))


def test_every_draw_in_the_package_is_among_its_kinds():
    drawn = {
        node.func.attr
        for file in (runs.ROOT / "src").rglob("*.py")
        if file.name != "streams.py"
        for node in ast.walk(ast.parse(file.read_text()))
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute)
        if node.func.attr in METHODS and ast.unparse(node.func.value) not in ("np", "waldboot")
        if re.search("rng|gen|draw|stream", ast.unparse(node.func.value))
    }
    assert "standard_t" in drawn
    assert drawn <= set(streams.OWN_KINDS)


@pytest.mark.parametrize("kind", sorted(METHODS & set(streams.OWN_KINDS)))
def test_a_change_of_any_kind_is_named(change, kind):
    change(kind)
    assert streams.name().startswith("other-")
    assert f"from {kind} than" in streams.warning()


def test_a_kind_that_only_a_plugin_draws_counts_only_for_that_plugin(change, folder):
    class Skewed(Coin):
        def draw(self, rng, runs):
            return [rng.gamma(2, size=runs)]

    change("gamma")
    recorded = [Store(cell, 1).fill(range(100))[0] for cell in (Coin(), Skewed(chance=0.1))]
    assert [chunks.read(each, {}).streams()[:5] for each in recorded] == ["relea", "other"]


def test_a_chunk_without_the_record_is_judged_by_its_numpy():
    old = chunks.read(Path(__file__).parent / "simulation/storage/format-1.parquet", {})
    assert "streams" not in old.metadata
    assert old.streams() == "released"
    assert streams.of_version("31.0.0rc1") == "numpy-31.0.0rc1"
    assert streams.of_version("2.5.0") == "released" != streams.of_version("2.5.0", "rng.binomial")


@pytest.mark.parametrize(("first", "then"), [(None, "random"), ("random", None), ("random",) * 2])
def test_a_top_up_that_mixes_streams_says_so_before_and_after(change, folder, caplog, first, then):
    change(first)
    Demand(Coin(), 1, 100).fulfil()
    before = runs.chunks(folder)
    change(then)
    table = Table("coins", "", (Demand(Coin(), 1, 200),), "plain", "")
    Schedule(Sizing, writes=False, keeps_going=False).add([table])
    assert ("digits will differ from the release's" in caplog.text) == bool(then)
    assert ("The stored runs of coins came from" in caplog.text) == (first != then)
    table.demands[0].fulfil()
    assert before.items() < runs.chunks(folder).items()
    note = "mix the random streams" if first != then else "digits differ from the release's"
    assert note in notes_on(tabulate(table), 1).remarks


def test_an_analysis_records_its_streams_and_warns_of_other_ones(change):
    def analysed():
        result = waldboot.manova(data_sets.groups((70, 80, 90)), "g", rng=1)
        return json.loads(result.summary("json"))

    assert analysed()["streams"] == "released"
    change("integers")
    with pytest.warns(waldboot.WaldbootWarning, match="digits will differ from the release's"):
        assert analysed()["streams"] == streams.name() != "released"
