"""Cheap lower bounds of the bootstrap p-value, for a hypothesis with one restriction.

The variance estimate of a resample with errors e is then a quadratic form eᵀGe, where G is a
diagonal matrix D less one of low rank. So it follows from a few linear forms in e, and the
resample's residuals are never formed. Those forms may cancel, and are taken in single precision,
so a resample counts only if its T* exceeds T by more than rounding can explain.
"""

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.methods.wild.multipliers import Multipliers
from waldboot.methods.wild.problem import Problem
from waldboot.methods.wild.procedures import UNCORRECTED, Procedure

MOST_COEFFICIENTS = 10  # with more, the forms cost as much as the residuals

_TILE = 1 << 17  # values of the forms that are worked on at once
_ROUNDING = 1e-5  # times √n, of a squared norm: far above the rounding of a sum of n terms


class LowerBound:
    """For one procedure on one design."""

    def __init__(self, problem: Problem, procedure: Procedure) -> None:
        self._problem, self._procedure = problem, procedure.representative
        covariance, [tested] = self._procedure.covariance, problem.tested
        basis = problem.bases[covariance.restricted]
        if covariance.kind == UNCORRECTED:
            diagonal = np.full(problem.n, 1 / (problem.n - len(basis)))
        else:
            diagonal = tested**2 * problem.factors[covariance]
        self._scale = float(diagonal.max()) or 1.0
        self._diagonal = diagonal / self._scale
        # G = D − BᵀV − VᵀB, for the basis B and these V.
        partners = basis * self._diagonal - (basis * self._diagonal) @ basis.T @ basis / 2
        # An unrestricted centre adds a multiple of the tested direction to e.
        shifts = problem.residuals(self._diagonal * tested, restricted=True)
        self._shift_weight = float(self._diagonal @ tested**2)
        forms = [basis, -2 * partners, tested, *[2 * shifts] * self._shifted]
        self._rank, self._forms = len(basis), np.vstack(forms).astype(np.float32)

    @property
    def _shifted(self) -> bool:
        return not self._procedure.restricted_centre

    def prepared(self, responses: Array) -> Array:
        """What `mass` needs of the responses (n, S), in a column for each."""
        problem, procedure = self._problem, self._procedure
        residuals = problem.residuals(responses, restricted=procedure.restricted_residuals)
        weighted = np.sqrt(problem.factors[procedure.weights])[:, None] * residuals
        shift = self._shifted * (problem.tested[0] @ responses)
        norms = np.sqrt(np.einsum("ns,ns->s", weighted, weighted) + shift**2) + 1e-300
        with np.errstate(divide="ignore"):
            inverse = 1 / (self._scale * problem.statistic(procedure.covariance, responses))
        rows = [weighted / norms, shift / norms, inverse.clip(max=1e30)]
        return np.vstack(rows, dtype=np.float32, casting="same_kind")

    def mass(self, prepared: Array, law: Multipliers) -> Array:
        """For each response, the probability of the resamples that surely have T* > T."""
        vectors, rank, n = law.vectors.T.astype(np.float32), self._rank, self._problem.n
        forms = (self._forms[:, None] * vectors).reshape(-1, n)
        squares = (self._diagonal * vectors**2).astype(np.float32)
        slack, step = _ROUNDING * n**0.5, max(1, _TILE // len(forms))
        masses = []
        for start in range(0, prepared.shape[1], step):
            tile = prepared[:, start : start + step]
            weighted, shift, inverse = tile[:n], tile[n], tile[n + 1]
            values = (forms @ weighted).reshape(len(self._forms), len(vectors), -1)
            variances = squares @ weighted**2
            variances += np.einsum("kbs,kbs->bs", values[:rank], values[rank : 2 * rank])
            if self._shifted:
                variances += shift * (values[-1] + shift * self._shift_weight)
            effects = np.maximum(np.abs(values[2 * rank]) - slack, 0)
            masses.append(law.probabilities @ (variances + slack < inverse * effects**2))
        return np.concatenate(masses)
