import errno
import itertools
import json
import shutil
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pyarrow.parquet as pq
import pytest
from toy import Coin, assert_same_runs

from waldboot.errors import UserError
from waldboot.simulation.engine.runner import Runner
from waldboot.simulation.storage import chunks
from waldboot.simulation.storage.fingerprints import fingerprint
from waldboot.simulation.storage.store import Store

pytestmark = pytest.mark.usefixtures("folder")


def states(store):
    return {
        path.name: path.stat().st_mtime_ns
        for path in sorted(store.folders[""].path.glob("*.parquet"))
    }


def test_a_chunk_is_plain_parquet_with_one_row_a_run():
    cell = Coin(fails=0.1)
    [path] = Store(cell, 7).fill(range(150))
    assert path == Path(
        "results/cells/coin", cell.identity(), fingerprint(cell), "7/000001-000200.parquet"
    )
    frame = pd.read_parquet(path)
    assert list(frame["run"]) == list(range(1, 201))
    assert frame["failed"].any()
    assert (frame["draw"].isna() == frame["failed"]).all()
    metadata = {
        key.decode(): json.loads(text) for key, text in pq.read_schema(path).metadata.items()
    }
    assert (metadata["format_version"], metadata["seed"]) == (1, 7)
    assert metadata["parameters"]["fails"] == 0.1
    assert "numpy" in metadata["libraries"]


def test_adding_runs_computes_only_the_missing_ones_and_equals_a_fresh_start():
    cell = Coin(fails=0.01)
    store = Store(cell, 1)
    store.fill(range(200))
    before = states(store)
    store.fill(range(1200))
    after = states(store)
    assert before.items() <= after.items()
    assert [name[:13] for name in after] == [
        "000001-000200",
        "000201-000500",
        "000501-001000",
        "001001-001200",
    ]
    assert_same_runs(store.read(1200)[0], Runner(cell, 1).compute(range(1200)))
    store.fill(range(300))
    assert states(store) == after
    assert len(store.read(333)[0].failed) == 333


def test_overlapping_chunks_count_each_run_once(tmp_path):
    store = Store(Coin(), 1)
    [middle] = store.fill(range(100, 300))
    aside = shutil.move(middle, tmp_path)
    store.fill(range(700))
    shutil.move(aside, middle)
    assert_same_runs(store.read(700)[0], Runner(Coin(), 1).compute(range(700)))


def flip_a_data_byte(path):
    content = bytearray(path.read_bytes())
    content[pq.read_metadata(path).row_group(0).column(3).data_page_offset + 500] ^= 1
    path.write_bytes(content)


DAMAGE = {
    "truncated": lambda path: path.write_bytes(path.read_bytes()[:-100]),
    "empty": lambda path: path.write_bytes(b""),
    "one bit": flip_a_data_byte,
    "another seed": lambda path: shutil.copy(Store(Coin(), 2).fill(range(500, 1000))[0], path),
    "another cell": lambda path: shutil.copy(
        Store(Coin(chance=0.1), 1).fill(range(500, 1000))[0], path
    ),
    "other runs": lambda path: shutil.copy(path.with_name("000001-000500.parquet"), path),
    "not ours": lambda path: pd.DataFrame({"heads": [True] * 500}).to_parquet(path),
    "rows dropped": lambda path: pq.write_table(pq.read_table(path).slice(1), path),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_bad_chunk_is_named_set_aside_and_computed_again(kind, caplog):
    store = Store(Coin(), 1)
    first, second = store.fill(range(1000))
    untouched = first.stat().st_mtime_ns
    DAMAGE[kind](second)
    assert store.covering(range(1000)) is None
    assert str(second) in caplog.text
    store.fill(range(1000))
    assert second.with_suffix(".rejected").exists()
    assert first.stat().st_mtime_ns == untouched
    assert_same_runs(store.read(1000)[0], Runner(Coin(), 1).compute(range(1000)))


def test_reading_never_passes_over_a_gap():
    store = Store(Coin(), 1)
    store.fill(range(1500))[1].unlink()
    with pytest.raises(UserError, match="lacks run 501"):
        store.read(1500)


def test_a_newer_format_is_refused_by_name_and_left_alone(monkeypatch):
    store = Store(Coin(), 1)
    with monkeypatch.context() as patch:
        patch.setattr(chunks, "FORMAT_VERSION", 2)
        [path] = store.fill(range(100))
    with pytest.raises(UserError, match=r"000001-000100\.parquet has format version 2"):
        store.fill(range(100))
    assert path.exists()


def test_a_stored_chunk_of_format_1_opens_whole():
    path = Path(__file__).with_name("format-1.parquet")
    runs, frame = chunks.read(path, {"format_version": 1}).runs(range(100)), pd.read_parquet(path)
    assert list(runs.failed) == list(frame["failed"])
    assert runs.causes == {"the coin rolled away"}
    assert list(runs.successful()["draw"]) == list(frame["draw"].dropna())


def test_a_full_disk_keeps_finished_chunks_and_leaves_no_half_file(monkeypatch):
    store, write = Store(Coin(), 1), pq.write_table

    def fill_disk_on_second_chunk(table, file, **options):
        if not states(store):
            return write(table, file, **options)
        file.write(b"PAR1")
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(pq, "write_table", fill_disk_on_second_chunk)
        with pytest.raises(OSError, match="No space"):
            store.fill(range(1000))
    assert [path.name for path in store.folders[""].path.iterdir()] == ["000001-000500.parquet"]
    assert len(store.fill(range(1000))) == 2


def test_a_chunk_ends_by_the_clock_when_runs_are_slower_than_the_cell_says(monkeypatch):
    ticks = itertools.count(step=6)  # each batch seems to take six seconds
    clock = SimpleNamespace(monotonic=lambda: next(ticks), process_time=lambda: 0)
    monkeypatch.setattr("waldboot.simulation.storage.store.time", clock)
    store = Store(Coin(), 1)
    names = [path.stem for path in store.fill(range(600))]
    assert names == ["000001-000200", "000201-000400", "000401-000500", "000501-000600"]
    assert_same_runs(store.read(600)[0], Runner(Coin(), 1).compute(range(600)))


class Forgetful(Coin):
    def analyse(self, data, resampler):
        return {"draw": data[0]} | ({"heads": data[0] > 0.5} if data[0][0] > 0.5 else {})


def test_an_outcome_left_out_of_a_batch_is_an_error_within_a_chunk_and_between_chunks():
    store = Store(Forgetful(), 1)
    with pytest.raises(UserError, match="'heads' is recorded for some runs and left out"):
        store.fill(range(1000))
    for first in range(0, 1000, 100):
        store.fill(range(first, first + 100))
    with pytest.raises(UserError, match=r"results/cells/coin.* 'heads' is recorded"):
        store.read(1000)
