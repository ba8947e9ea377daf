"""What the classical test's level tends to when the groups' covariance matrices differ.

Its statistic tends to a quadratic form in normal variables: Chapter 4 of Rajapaksha (2021).
Probabilities come from inverting the characteristic function φ by the midpoint rule, as in Davies
(1980). Its two errors are bounded in advance: aliasing, through Chernoff bounds on the
tails, and truncation. Unlike the other methods, this takes one form at a time.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from waldboot.methods.arrays import Array
from waldboot.methods.dispersion import cholesky
from waldboot.methods.groups.contrasts import contrast_covariance
from waldboot.methods.reference_laws import ChiSquareLaw

_MAX_WORK = 2e8  # terms of the sum, times weights
_BLOCK = 1 << 16


class Probability(NamedTuple):
    """`error` bounds the distance from the true value, rounding aside."""

    value: float
    error: float


@dataclass(frozen=True)
class QuadraticForm:
    """Σ weightⱼ·χ²(dfⱼ, noncentralityⱼ), for independent terms and weights of either sign."""

    weights: Array
    df: Array
    noncentralities: Array

    @classmethod
    def of_terms(
        cls, weights: ArrayLike, df: ArrayLike = 1, noncentralities: ArrayLike = 0
    ) -> Self:
        terms = np.array(np.broadcast_arrays(np.atleast_1d(weights), df, noncentralities), float)
        if not (np.isfinite(terms).all() and (terms[1] > 0).all() and (terms[2] >= 0).all()):
            raise ValueError("a quadratic form needs finite weights, df > 0, noncentralities ≥ 0")
        if not terms[0].any():
            raise ValueError("a quadratic form needs a weight that is not zero")
        return cls(*terms[:, terms[0] != 0])

    @classmethod
    def of_normal(cls, matrix: Array, covariance: Array, mean: Array | None = None) -> Self:
        """The law of YᵀGY, where G is `matrix` and Y is N(mean, covariance)."""
        root = cholesky(covariance, "the covariance matrix of a quadratic form")
        weights, axes = np.linalg.eigh(root.T @ (matrix + matrix.T) @ root / 2)
        shifts = 0.0 if mean is None else axes.T @ np.linalg.solve(root, mean)
        negligible = np.abs(weights) < 1e-13 * np.abs(weights).max()
        return cls.of_terms(np.where(negligible, 0, weights), 1, shifts**2)

    def survival(self, x: float, tolerance: float = 1e-6) -> Probability:
        """P(Q > x). Raises `ArithmeticError` if the tolerance is out of reach.

        That happens only with one or two degrees of freedom in all, for x almost at zero.
        """
        if math.isnan(x) or not 0 < tolerance < 1:
            raise ValueError(f"need a number and a tolerance in (0, 1), not {x} and {tolerance}")
        aliasing = tolerance / 2
        lowest, highest = -self._tail_limit(-1, aliasing), self._tail_limit(1, aliasing)
        if not lowest < x < highest:
            return Probability(float(x <= lowest), aliasing)
        step = 2 * math.pi / max(highest - x, x - lowest)
        terms = 16
        while (truncation := self._truncation_error(terms, step, x)) > tolerance / 2:
            terms = math.ceil(1.25 * terms)
            if terms * len(self.weights) > _MAX_WORK:
                raise ArithmeticError(
                    f"P(Q > {x}) can be found only to within {aliasing + truncation:.1e}"
                )
        total = 0.0
        for start in range(0, terms, _BLOCK):
            k = np.arange(start, min(start + _BLOCK, terms)) + 0.5
            total += (np.exp(self._cumulant(1j * k * step) - 1j * k * step * x).imag / k).sum()
        return Probability(min(1.0, max(0.0, 0.5 + float(total) / math.pi)), aliasing + truncation)

    def _cumulant(self, s: ArrayLike) -> NDArray[np.complex128]:
        """log E exp(sQ), which at s = iu is log φ(u)."""
        scaled = np.multiply.outer(s, self.weights)
        rest = 1 - 2 * scaled
        return (self.noncentralities * scaled / rest - self.df / 2 * np.log(rest)).sum(axis=-1)

    def _tail_limit(self, sign: int, chance: float) -> float:
        """A value that sign·Q exceeds with at most the given chance."""
        largest = (sign * self.weights).max()
        if largest > 0:
            s = 1 / (1 + np.geomspace(1e-3, 1e6, 200)) / (2 * largest)
        else:
            s = np.geomspace(1e-6, 1e12, 200) / np.abs(self.weights).max()
        limit = float(((self._cumulant(sign * s).real - math.log(chance)) / s).min())
        return limit if largest > 0 else min(limit, 0.0)

    def _truncation_error(self, terms: int, step: float, x: float) -> float:
        """Bounds the terms left out: by their sizes, or by their oscillation if that is better."""
        u = (terms - 0.5) * step
        log_modulus = float(self._cumulant(1j * u).real)
        # Past u, each factor of |φ| with 2|weight|u > 1 falls as a power of u.
        reach = 2 * np.abs(self.weights) * u
        df, reach = self.df[reach > 1], reach[reach > 1]
        by_size = math.inf
        if len(df):
            slack = df @ np.log1p(reach**-2.0) / 4
            by_size = 2 * math.exp(log_modulus + slack) / (math.pi * df.sum())
        # Summation by parts, with |φ′(u)/φ(u)| ≤ (df/2 + noncentrality/4)/u for each term.
        slope = 1 + self.df.sum() / 2 + self.noncentralities.sum() / 4
        variation = slope * math.exp(log_modulus) * step / u
        swing = math.pi * abs(math.sin(step * x / 2))
        return float(min(by_size, variation / swing if swing else math.inf))


def classical_limit(covariances: Sequence[Array], proportions: Sequence[float]) -> QuadraticForm:
    """The limiting null law of t₀, the form uᵀC⁻¹u of Section 1, for any data with these moments.

    `proportions` may be the group sizes themselves.
    """
    if min(proportions) <= 0:
        raise ValueError(f"every group needs a proportion above zero, not {list(proportions)}")
    shares = np.divide(proportions, sum(proportions))
    common = np.tensordot(shares, covariances, axes=1)
    wrong = contrast_covariance([common / share for share in shares])
    right = contrast_covariance(
        [own / share for own, share in zip(covariances, shares, strict=True)]
    )
    return QuadraticForm.of_normal(np.linalg.inv(wrong), right)


def limiting_level(
    covariances: Sequence[Array], proportions: Sequence[float], alpha: float
) -> Probability:
    """The chance that the classical test of nominal level `alpha` rejects, as the groups grow."""
    law = classical_limit(covariances, proportions)
    return law.survival(
        float(ChiSquareLaw(1 - alpha, len(covariances[0]) * (len(proportions) - 1)).cutoff)
    )
