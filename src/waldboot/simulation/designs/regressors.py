"""The designs of Appendix E.1 of Pötscher and Preinerstorfer (2021), each named by its seeds."""

from typing import NamedTuple

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.methods.linear.regression import least_squares
from waldboot.methods.resampling import generator
from waldboot.methods.wild import multipliers
from waldboot.methods.wild.bootstrap import Laws
from waldboot.methods.wild.problem import Problem
from waldboot.methods.wild.procedures import PROCEDURES
from waldboot.simulation.designs.columns import numbered_columns
from waldboot.simulation.engine.cell import Columns

DISTINCT = tuple(dict.fromkeys(procedure.representative for procedure in PROCEDURES.values()))
ALPHAS = {"05": 0.05, "10": 0.1}


class Regressors(NamedTuple):
    """A constant and k − 1 lognormal predictors, of which the last q are tested."""

    k: int
    q: int
    seed: int
    multiplier_seed: int

    def predictors(self, n: int) -> Array:
        predictors = np.exp(self._rng(self.seed).standard_normal((self.k, n)))
        predictors[0] = 1
        return predictors

    def problem(self, n: int) -> Problem:
        fit = least_squares(self.predictors(n), np.zeros(n))
        return Problem(fit.basis, fit.to_coefficients[-self.q :])

    def laws(self, n: int) -> Laws:
        if n <= multipliers.MOST_ENUMERATED:
            return multipliers.enumerated(n)
        return multipliers.sampled(n, vectors(n), self._rng(self.multiplier_seed))

    def predictor_columns(self, n: int) -> Columns:
        return numbered_columns("x", self.predictors(n)[1:])

    def departing_in(self, case: int, n: int) -> Columns:
        """With the response that is 1 in that case, counted from 0, and 0 in the others."""
        return {"y": np.eye(n)[case]} | self.predictor_columns(n)

    def _rng(self, seed: int) -> np.random.Generator:
        return generator(np.random.SeedSequence(seed, spawn_key=(self.k, self.q)))


def vectors(n: int) -> int:
    """The number of multiplier vectors."""
    return 1 << n if n <= multipliers.MOST_ENUMERATED else 10 * n - 1
