"""The multivariate linear model that Section 5 of Olive (2013) simulates."""

from collections import ChainMap
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from waldboot.methods.arrays import Array
from waldboot.simulation.cell import Cell
from waldboot.simulation.distributions import DISTRIBUTIONS, scale_mixture, student_t
from waldboot.simulation.equicorrelation import equicorrelate
from waldboot.simulation.parameters import Count, Psi, one_of

# Olive's mixture and t have lighter tails than those of the group tests.
LAWS = ChainMap({"mixture": scale_mixture(0.25), "t": student_t(7)}, DISTRIBUTIONS)


class LinearDesign(Cell):
    """y = Bᵀx + Aw, where x is a constant and independent standard normal predictors."""

    distribution: Annotated[str, one_of(LAWS)] = "normal"
    """The law of w."""
    n: Count
    """The number of cases."""
    m: Count
    """The number of responses."""
    p: Annotated[Count, Field(ge=2)]
    """The number of coefficients for each response, the constant included."""
    psi: Psi = 0.1
    """The off-diagonal entry of A, which correlates the errors."""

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

    def bytes_per_run(self) -> float:
        return 8 * self.n * (4 * self.p + 8 * self.m)

    def seconds_per_run(self) -> float:
        return 5e-5 + 2e-9 * self.bytes_per_run()

    def code(self) -> Sequence[Any]:
        return [type(self), LAWS[self.distribution]]
