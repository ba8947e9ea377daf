"""No decision may rest on rounding, in a family whose statistic can equal its cutoff."""

import numpy as np
import pytest

from waldboot.methods import ties
from waldboot.methods.distributions import DISTRIBUTIONS
from waldboot.methods.reference_laws import ChiSquareLaw, ObservedLaw
from waldboot.methods.regions import WaldTest
from waldboot.methods.resampler import Resampler
from waldboot.simulation import registry

RUNS = 300
SIGNS = {"distribution": "signs", "B": 59}
MEDIANS = {"location": "median", "dispersion": "diagonal"}
CELLS = {
    "selection": {"n": 30, "p": 3, "B": 60, "alpha": 0.3},
    "manova": SIGNS | {"m": 1, "sizes": [10, 10]},
    "two_sample": SIGNS | MEDIANS | {"m": 1, "n1": 21, "n2": 21},
    "hd_one_sample": SIGNS | {"m": 1, "n": 20},
    "hd_two_sample": SIGNS | {"m": 1, "n1": 10, "n2": 10},
    "hd_manova": SIGNS | {"m": 1, "sizes": [15, 15]},
    "comparison": SIGNS
    | {"m": 1, "sizes": [10, 10], "tests": ["bickel_ren", "mats_nonparametric"]},
}


@pytest.fixture(autouse=True)
def _signs(monkeypatch):
    """A discrete law, as a plugin may add."""
    monkeypatch.setitem(DISTRIBUTIONS, "signs", lambda rng, shape: rng.choice([-0.3, 0.3], shape))


def decisions(cell, nudge=None):
    data = cell.draw(np.random.default_rng(1), RUNS)
    if nudge is not None:
        rng = np.random.default_rng(nudge)
        data = [x + rng.integers(-3, 4, x.shape) * np.spacing(x) for x in data]
    resampler = Resampler(np.random.SeedSequence(2), sets=1)
    resampler.start_batch(np.random.default_rng(3))
    with np.errstate(all="ignore"):
        outcomes = cell.analyse(data, resampler)
    return np.array([flags for flags in outcomes.values() if flags.dtype == bool])


@pytest.mark.parametrize("family", CELLS)
def test_data_nudged_in_the_last_place_get_the_same_decisions(family, monkeypatch):
    cell = registry.family(family)(**CELLS[family])
    expected = decisions(cell)
    for nudge in range(3):
        np.testing.assert_array_equal(decisions(cell, nudge), expected)

    # These cells do tie: if a statistic just at its cutoff had to reject, runs would change.
    monkeypatch.setattr(ties, "rejects", lambda t, can_tie: t.statistic > t.cutoff * (1 - 1e-6))
    assert (decisions(cell) != expected).any()


def test_the_built_in_laws_get_no_tolerance():
    assert not registry.family("manova")(m=1, sizes=[10, 10], location="median").can_tie
    assert not registry.family("comparison")(
        m=1, sizes=[9, 9], distribution=["t", "normal"]
    ).can_tie
    assert registry.family("comparison")(m=1, sizes=[9, 9], distribution=["t", "signs"]).can_tie


def test_a_tie_is_within_a_millionth_of_a_bootstrap_cutoff():
    factors = np.array([1 - 1e-9, 1, 1 + 1e-9, 1 + 9e-7, 1 + 2e-6])
    resampled, known = ObservedLaw(0.5, np.array([1.0, 2.0, 3.0])), ChiSquareLaw(0.95, 2)
    test = WaldTest(2 * factors, resampled)
    assert ties.rejects(test).tolist() == [False, False, False, False, True]
    strict = [False, False, True, True, True]
    assert ties.rejects(test, can_tie=False).tolist() == strict
    assert ties.rejects(WaldTest(known.cutoff * factors, known)).tolist() == strict
