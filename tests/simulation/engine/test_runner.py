import numpy as np
import pytest
from toy import Coin, assert_same_runs

from waldboot.simulation.engine.runner import Runner, Runs, runs_per_resample_set
from waldboot.simulation.families.manova import Manova
from waldboot.simulation.families.wls import Wls

CELLS = [
    Manova(m=2, sizes=(100, 120), B=400),  # its resamples serve many batches
    Manova(m=2, sizes=(6, 7), B=20, share_resamples=False),
    Wls(n=50, p=3, B=30),
    Coin(fails=0.02, sharing=500),
]


@pytest.mark.parametrize("cell", CELLS)
def test_runs_do_not_depend_on_how_they_are_divided_or_ordered(cell):
    late, early = Runner(cell, 1).compute(range(300, 600)), Runner(cell, 1).compute(range(300))
    assert_same_runs(Runs.join([early, late]), Runner(cell, 1).compute(range(600)))


def test_no_two_batches_seeds_cells_or_pilots_share_their_draws():
    runners = [
        Runner(Coin(), 1),
        Runner(Coin(), 2),
        Runner(Coin(chance=0.1), 1),
        Runner(Coin(), 1, pilot=True),
    ]
    runs = Runs.join([runner.compute(range(300)) for runner in runners])
    assert len(set(runs.outcomes["draw"])) == len(set(runs.outcomes["resample"])) == 1200


@pytest.mark.parametrize("sharing", [1, 10, 100, 500])
def test_exactly_k_consecutive_runs_share_their_resamples(sharing):
    sums = Runner(Coin(sharing=sharing), 1).compute(range(1000)).outcomes["resample"]
    stretches = sums.round(9).reshape(-1, sharing)
    assert (stretches == stretches[:, :1]).all()
    assert len(set(stretches[:, 0])) == 1000 // sharing


def test_sharing_keeps_to_its_limits():
    assert runs_per_resample_set(Wls(n=100, p=8)) == 10  # n/10, since lengths are recorded
    assert runs_per_resample_set(Wls(n=100, p=8, share_resamples=False)) == 1
    assert runs_per_resample_set(Manova(m=5, sizes=(20, 20, 20), B=100)) == 10  # n·B/(20g)


@pytest.mark.parametrize(
    ("silently", "cause"), [(False, "the coin rolled away"), (True, "outcome 'draw' is not finite")]
)
def test_a_failed_run_is_marked_and_its_neighbours_are_kept(silently, cause):
    runs = Runner(Coin(fails=0.1, silently=silently), 1).compute(range(2000))
    assert runs.causes == {cause}
    assert runs.failed.mean() == pytest.approx(0.1, abs=0.025)
    assert np.quantile(runs.successful()["draw"], [0, 0.5]) == pytest.approx([0.1, 0.55], abs=0.04)


def test_identity_ignores_defaults_and_spelling():
    plain = Manova(m=2, sizes=(5, 6))
    spelt = Manova(sizes=[5.0, 6], m=2, sigmas=[1, 1], deltas=[-0.0, 0], B=1000, alpha=0.05)
    assert plain.parameters() == spelt.parameters() == {"m": 2, "sizes": [5, 6]}
    assert plain.identity() == spelt.identity() != Manova(m=2, sizes=(6, 5)).identity()


def test_a_new_option_at_its_default_reseeds_nothing():
    class Later(Coin):
        option: int = 3

    assert_same_runs(*(Runner(kind(chance=0.2), 1).compute(range(100)) for kind in (Coin, Later)))


def test_tuning_a_built_in_familys_estimate_of_memory_changes_no_draw(monkeypatch):
    before = Runner(CELLS[2], 1).compute(range(200))
    monkeypatch.setattr(Wls, "bytes_per_run", lambda self: 4e8)
    assert_same_runs(Runner(CELLS[2], 1).compute(range(200)), before)
