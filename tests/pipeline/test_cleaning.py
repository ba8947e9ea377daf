import shutil
from pathlib import Path

import pytest
from toy import Coin, assert_same_runs

from waldboot.pipeline.cleaning import clean
from waldboot.simulation.engine.runner import Runner
from waldboot.simulation.storage.store import Store

pytestmark = pytest.mark.usefixtures("folder")


def stored(*spans, seed=1):
    """Chunks of one cell, as jobs that knew nothing of each other would leave them."""
    folder = Store(Coin(), seed).folders[""]
    for span in spans:
        folder.write(span, Runner(Coin(), seed).compute(span), 0)
    return [folder.chunk(span) for span in spans]


@pytest.mark.parametrize(
    ("hundreds", "spare"),
    [
        ([(0, 2), (0, 5), (2, 4), (4, 5)], [0, 2, 3]),
        ([(0, 2), (1, 3), (2, 4), (3, 5), (4, 6)], [1, 3]),
        ([(0, 3), (2, 5)], []),
    ],
)
def test_chunks_whose_runs_are_all_in_others_go_and_every_run_stays(hundreds, spare):
    files = stored(*(range(100 * first, 100 * last) for first, last in hundreds))
    stored(range(100), seed=2)
    assert set(clean([], dry_run=True)) == {files[each] for each in spare}
    assert all(map(Path.exists, files))
    clean([], dry_run=False)
    assert [n for n, file in enumerate(files) if not file.exists()] == spare
    count = 100 * max(last for _, last in hundreds)
    assert_same_runs(Store(Coin(), 1).read(count)[0], Runner(Coin(), 1).compute(range(count)))


def test_a_chunk_cut_short_goes_a_foreign_one_is_named_and_neither_replaces_another(caplog):
    _, cut, foreign = stored(range(100), range(200), range(300))
    cut.write_bytes(cut.read_bytes()[:500])
    shutil.copy(*stored(range(300), seed=2), foreign)
    assert list(clean([], dry_run=False)) == [cut]
    assert f"Kept: {foreign} is foreign: its seed is 2, not 1" in caplog.text
