"""A design with a linear hypothesis, and its twelve test statistics (5), (7), (18) and (20).

Everything is expressed in an orthonormal basis, so nothing depends on the units of the predictors.
A response is given as its deviation y − μ₀ from any mean that satisfies the null, and responses
are the columns of an array (n, S).
"""

from collections.abc import Sequence

import numpy as np

from waldboot.methods.arrays import Array, Flags
from waldboot.methods.linear.standard_errors import HC_TYPES, fitted_exactly, hc_factors, leverages
from waldboot.methods.moments import eliminate, packed_rows, products
from waldboot.methods.wild.procedures import UNCORRECTED, Estimator

_RANK = 1e-7  # the least singular value in the paper's Assumptions 1 and 2
_PIVOT = 1e-12  # of a covariance matrix's trace
_ROUNDING = 1e-26  # of a response's squared norm: residuals this small are none


class Problem:
    """The null sets `restrictions` (q, k) of the coefficients of `basis` (k, n) to zero."""

    def __init__(self, basis: Array, restrictions: Array) -> None:
        self.q, self.n = len(restrictions), basis.shape[-1]
        rotated = np.linalg.qr(restrictions.T, mode="complete").Q.T @ basis
        self.tested = rotated[: self.q]
        self.bases = {False: rotated, True: rotated[self.q :]}
        self.factors = {
            Estimator(kind, restricted): hc_factors(kind, own)
            for restricted, own in self.bases.items()
            for kind in HC_TYPES
        }
        # Times the squared residuals, these give each covariance matrix with a border of zeros.
        bordered = products(np.vstack([self.tested, np.zeros(self.n)]))
        self._loadings = {estimator: bordered * each for estimator, each in self.factors.items()}

    def residuals(self, responses: Array, *, restricted: bool) -> Array:
        basis = self.bases[restricted]
        return responses - basis.T @ (basis @ responses)

    def fitted_exactly(self, *, restricted: bool) -> Flags:
        """Which cases have leverage 1."""
        return fitted_exactly(leverages(self.bases[restricted]))

    def violated_assumption(self, covariance: Estimator) -> int | None:
        """The number of the paper's assumption without which this statistic is always zero."""
        if covariance.kind == UNCORRECTED:
            return None
        rest = self.tested[:, ~self.fitted_exactly(restricted=covariance.restricted)]
        return (
            None if np.linalg.matrix_rank(rest, tol=_RANK) == self.q else 1 + covariance.restricted
        )

    def statistic(self, covariance: Estimator, responses: Array) -> Array:
        """For each response. It is infinite where the covariance matrix is singular."""
        residuals = self.residuals(responses, restricted=covariance.restricted)
        return self.statistics(
            [covariance], self.tested @ responses, residuals**2, self.noise(responses)
        )[0]

    def noise(self, responses: Array) -> Array:
        return _ROUNDING * np.einsum("ns,ns->s", responses, responses)

    def statistics(
        self, covariances: Sequence[Estimator], effects: Array, squares: Array, noise: Array
    ) -> list[Array]:
        """From the tested effects (q, S), and the squared residuals (n, S) of one fit."""
        found = []
        for covariance in covariances:
            if covariance.kind == UNCORRECTED:
                total, df = squares.sum(axis=0), self.n - len(self.bases[covariance.restricted])
                singular = total <= noise
                total[singular] = 1
                values = df * np.einsum("qs,qs->s", effects, effects) / total
            else:
                # Eliminating Ω from [Ω e; eᵀ 0] leaves −eᵀΩ⁻¹e in the corner.
                rows = packed_rows(self._loadings[covariance] @ squares, self.q + 1)
                least = noise * self.factors[covariance].max()
                for row, effect in zip(rows, effects, strict=False):
                    row[-1] = effect
                    least += _PIVOT * row[0]
                singular = eliminate(rows, least)
                values = -rows[-1][0]
            values[singular] = np.inf
            found.append(values)
        return found
