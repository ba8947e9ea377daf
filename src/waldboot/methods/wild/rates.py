"""Null rejection rates of one wild bootstrap test on one design, under normal errors.

Most data sets are far from being rejected, which a few of their resamples show. So the multiplier
vectors are taken in blocks, and a data set is left once its p-value has reached alpha. Where
there is a cheap lower bound of the p-value, that goes first. The rates are exactly those
that all the resamples would give.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from waldboot.methods.arrays import Array, Integers
from waldboot.methods.wild.bootstrap import Laws, p_values
from waldboot.methods.wild.multipliers import Multipliers
from waldboot.methods.wild.problem import Problem
from waldboot.methods.wild.procedures import UNCORRECTED, Procedure
from waldboot.presentation import progress

_VALUES = 1 << 17  # of the data sets that are held at once
_FIRST_BLOCK = 16  # multiplier vectors, at the least
_GROWTH = 1.6  # from the end of one block to the end of the next
_DIGITS = 10  # of a p-value that is summed from blocks

_MOST_COEFFICIENTS = 10  # with more, the forms cost as much as the residuals

_TILE = 1 << 17  # values of the forms that are worked on at once
_ROUNDING = 1e-5  # times √n, of a squared norm: far above the rounding of a sum of n terms


class Found(NamedTuple):
    """A rejection rate, and the error variances (n,) that gave it."""

    rate: float
    variances: Array


class NullRates:
    """Each rate that is asked for rests on data sets of its own, drawn from `rng`."""

    def __init__(
        self,
        problem: Problem,
        procedure: Procedure,
        laws: Laws,
        alpha: float,
        rng: np.random.Generator,
    ) -> None:
        self.n, self.alpha = problem.n, alpha
        self._problem, self._procedure, self._rng = problem, procedure, rng
        self._blocks = list(_blocks(laws[procedure.law], alpha))
        cheap = problem.q == 1 and len(problem.bases[False]) <= _MOST_COEFFICIENTS
        self._bound = LowerBound(problem, procedure) if cheap else None

    def at(self, variances: Array, replications: int) -> float:
        """The share of `replications` data sets with these variances (n,) that are rejected."""
        return int(self._rejections(variances[None], replications, -1)[0]) / replications

    def highest(self, patterns: Array, replications: int, best: Found | None = None) -> Found:
        """The first of the variance patterns (P, n) with the highest rate, if that beats `best`."""
        best = best or Found(-1, patterns[0])
        step = max(1, _VALUES // (self.n * replications))
        for group in progress.steps(np.split(patterns, range(step, len(patterns), step))):
            counts = self._rejections(group, replications, round(best.rate * replications))
            if (rate := int(counts.max()) / replications) > best.rate:
                best = Found(rate, group[counts.argmax()])
        return best

    def _rejections(self, patterns: Array, replications: int, to_beat: int) -> Integers:
        """For each pattern. One that cannot exceed `to_beat` is given up, and gets 0."""
        errors = self._rng.standard_normal((len(patterns), replications, self.n))
        responses = (np.sqrt(patterns)[:, None] * errors).reshape(-1, self.n).T
        owners = np.repeat(np.arange(len(patterns)), replications)
        if bound := self._bound:
            kept = self._left(bound.mass, bound.prepared(responses), owners, to_beat)
            responses, owners = responses[:, kept], owners[kept]
        kept = self._left(self._mass, responses, owners, to_beat)
        return np.bincount(owners[kept], minlength=len(patterns))

    def _mass(self, responses: Array, law: Multipliers) -> Array:
        return p_values(self._problem, [self._procedure], responses, {self._procedure.law: law})[0]

    def _left(
        self,
        mass_of: Callable[[Array, Multipliers], Array],
        columns: Array,
        owners: Integers,
        to_beat: int,
    ) -> Integers:
        """The data sets whose mass stays below alpha, if their owner has over `to_beat` such."""
        left, p_so_far = np.arange(len(owners)), np.zeros(len(owners))
        for mass, block in self._blocks:
            if not len(left):
                break
            p_so_far += mass * mass_of(columns, block)
            kept = p_so_far.round(_DIGITS) < self.alpha
            kept &= np.bincount(owners, kept)[owners] > to_beat
            columns = columns.compress(kept, axis=1)
            left, owners, p_so_far = left[kept], owners[kept], p_so_far[kept]
        return left


def _blocks(law: Multipliers, alpha: float) -> Iterator[tuple[float, Multipliers]]:
    """Each block's probability, and the law within it. The order affects the time alone."""
    mixed = np.random.default_rng(0).permutation(len(law.probabilities))  # neighbours are alike
    order = mixed[np.argsort(-law.probabilities[mixed], kind="stable")]
    start = 0
    stop = max(_FIRST_BLOCK, int(np.searchsorted(law.probabilities[order].cumsum(), 1.5 * alpha)))
    while len(block := order[start:stop]):
        mass = float(law.probabilities[block].sum())
        yield mass, Multipliers(law.vectors[:, block], law.probabilities[block] / mass)
        start, stop = stop, int(_GROWTH * stop)


class LowerBound:
    """Cheap lower bounds of one procedure's p-values, for a hypothesis with one restriction.

    The variance estimate of a resample with errors e is then a quadratic form eᵀGe, where G is a
    diagonal matrix D less one of low rank. So it follows from a few linear forms in e, and the
    resample's residuals are never formed. Those forms may cancel, and are taken in single
    precision, so a resample counts only if its T* exceeds T by more than rounding can explain.
    """

    def __init__(self, problem: Problem, procedure: Procedure) -> None:
        self._problem, self._procedure = problem, procedure.representative
        covariance, [tested] = self._procedure.covariance, problem.tested
        basis = problem.bases[covariance.restricted]
        if covariance.kind == UNCORRECTED:
            diagonal = np.full(problem.n, 1 / (problem.n - len(basis)))
        else:
            diagonal = tested**2 * problem.factors[covariance]
        self._scale = float(diagonal.max())
        if not self._scale:
            self._scale = 1.0  # in no run: it takes cases of leverage 1, which no drawn design has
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
