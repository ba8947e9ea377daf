"""The multivariate linear model that Section 5 of Olive (2013) simulates."""

from collections import ChainMap
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from waldboot.methods.arrays import Array
from waldboot.methods.distributions import DISTRIBUTIONS, scale_mixture, student_t
from waldboot.simulation.designs.columns import numbered_columns
from waldboot.simulation.designs.equicorrelation import equicorrelate
from waldboot.simulation.engine.cell import BuiltInCell, Columns, OneRun
from waldboot.simulation.engine.parameters import Count, Psi, one_of

# Olive's mixture and t have lighter tails than those of the group tests.
LAWS = ChainMap({"mixture": scale_mixture(0.25), "t": student_t(7)}, DISTRIBUTIONS)


class LinearDesign(BuiltInCell):
    """y = Bᵀx + Aw, where x is a constant and independent standard normal predictors."""

    distribution: Annotated[str, one_of(LAWS)] = "normal"
    """The law of w: `normal`, `mixture` (0.75 N(0, I) + 0.25 N(0, 25I)), `t` (7 degrees of
    freedom) or `lognormal`."""
    n: Count
    """The number of cases. Tests need n > mp, and regions n ≥ 2(m + p)."""
    m: Count
    """The number of responses."""
    p: Annotated[Count, Field(ge=2)]
    """The number of coefficients for each response, the constant included."""
    psi: Psi = 0.1
    """A, which correlates the errors, has 1 on its diagonal and ψ < 1 elsewhere."""

    def coefficients(self, *, slopes: bool = True) -> Array:
        """B, (p, m): a row of ones, then rows with p − 2, …, 1 and 0 leading ones."""
        matrix = np.arange(self.m) < np.arange(self.p)[::-1, None] * slopes
        matrix[0] = True
        return matrix.astype(np.float64)

    def cases(
        self, rng: np.random.Generator, runs: int, n: int, coefficients: Array
    ) -> Sequence[Array]:
        """Predictors (runs, 1, p, n) and responses (runs, m, n)."""
        predictors = rng.standard_normal((runs, self.p, n))
        predictors[:, 0] = 1
        errors = equicorrelate(LAWS[self.distribution](rng, (runs, self.m, n)), self.psi)
        return predictors[:, None], coefficients.T @ predictors + errors

    def data_set(self, run: OneRun) -> Columns:
        [predictors], responses = run.data
        return numbered_columns("y", responses) | numbered_columns("x", predictors[1:])

    def batch_weight(self) -> float:
        return 8 * self.n * (4 * self.p + 8 * self.m)

    def seconds_per_run(self) -> float:
        return 5e-5 + 2e-9 * self.bytes_per_run()

    def code(self) -> Sequence[Any]:
        return [type(self), LAWS[self.distribution]]
