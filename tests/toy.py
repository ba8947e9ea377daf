"""Small cells and helpers for tests of the engine."""

import numpy as np

from waldboot.methods.resampler import Resampler
from waldboot.simulation.engine.cell import Cell
from waldboot.simulation.engine.measures import Mean, Rate


class Coin(Cell):
    """Heads with a known chance. A run fails if its draw is below `fails`."""

    family = "coin"

    chance: float = 0.5
    fails: float = 0.0
    sharing: int = 1
    silently: bool = False

    def draw(self, rng, runs):
        return [rng.random(runs)]

    def analyse(self, data, resampler):
        [draws] = data
        if (draws < self.fails).any() and not self.silently:
            raise ArithmeticError("the coin rolled away")
        return {
            "heads": draws > 1 - self.chance,
            "draw": np.where(draws < self.fails, np.nan, draws),
            "resample": resampler.counts(20, 1, float).sums(
                np.ones((len(draws), 1)) * np.sqrt(range(20))
            )[:, 0],
        }

    def measures(self):
        return [Rate("heads", "rejection", self.chance), Mean("draw")]

    def sharing_limit(self):
        return self.sharing

    def bytes_per_run(self):
        return 100

    def seconds_per_run(self):
        return 0.02  # 500 runs to a chunk


def resampler(seed=0):
    """A resampler for calling a family by hand. The same seed gives the same draws."""
    made = Resampler(np.random.SeedSequence(seed), sets=1)
    made.start_batch(np.random.default_rng(seed))
    return made


def assert_same_runs(one, other):
    assert one.outcomes.keys() == other.outcomes.keys()
    assert (one.failed == other.failed).all()
    for name, values in one.successful().items():
        np.testing.assert_array_equal(values, other.successful()[name])
