"""The classical tests of the multivariate linear model, which assume one covariance matrix.

Pillai's trace, Wilks' Λ, the Hotelling–Lawley trace and Roy's largest root are functions of the
eigenvalues of W⁻¹H, for the residual and hypothesis sums of squares and products W and H.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.methods.reference_laws import FLaw
from waldboot.methods.regions import WaldTest

CRITERIA = ("wilks", "pillai", "hotelling_lawley", "roy")


@dataclass(frozen=True)
class CriterionTest(WaldTest):
    """A criterion's F approximation. `from_f` leads from an F value back to the criterion."""

    criterion: Array
    from_f: Callable[[Array], Array]


@dataclass(frozen=True)
class Roots:
    """The nonzero eigenvalues of W⁻¹H, (..., min(m, r)), for m responses and r restrictions."""

    values: Array
    m: int
    r: int
    residual_df: int

    @cached_property
    def criteria(self) -> dict[str, Array]:
        return {
            "wilks": np.exp(-self.log_ratio),
            "pillai": (self.values / (1 + self.values)).sum(axis=-1),
            "hotelling_lawley": self.values.sum(axis=-1),
            "roy": self.values.max(axis=-1),
        }

    @property
    def log_ratio(self) -> Array:
        """−log Λ."""
        return np.log1p(self.values).sum(axis=-1)

    @property
    def olive_factor(self) -> float:
        """What turns −log Λ into the F statistic of Olive (2013)."""
        return (self.residual_df - (self.m - self.r + 3) / 2) / (self.r * self.m)


def roots_of(effects: Array, r: int, df: int) -> Roots:
    """From a matrix E with m rows, such that EEᵀ has the eigenvalues of W⁻¹H."""
    m, columns = effects.shape[-2:]
    gram = effects @ effects.mT if m < columns else effects.mT @ effects
    return Roots(np.maximum(np.linalg.eigvalsh(gram)[..., -min(m, r) :], 0), m, r, df)


def trace_df(m: int, r: int, residual_df: int) -> int:
    """The denominator's in the Hotelling–Lawley trace's F law. With few rows it is 0 or less."""
    return min(m, r) * (residual_df - m - 1) + 2


def textbook_test(name: str, roots: Roots, alpha: float) -> CriterionTest:
    """With the F approximations of R's `summary.manova`; that of Wilks' Λ is Rao's."""
    m, r, df, value = roots.m, roots.r, roots.residual_df, roots.criteria[name]
    s, h = min(m, r), max(m, r)
    if name == "wilks":
        t = math.sqrt(((m * r) ** 2 - 4) / (m**2 + r**2 - 5)) if m**2 + r**2 > 5 else 1
        law = FLaw(1 - alpha, m * r, (df - (m - r + 1) / 2) * t - (m * r - 2) / 2)
        ratio = law.df / law.numerator_df
        f = ratio * np.expm1(roots.log_ratio / t)
        return CriterionTest(f, law, value, lambda f: (1 + f / ratio) ** -t)
    if name == "pillai":
        ratio = (df - m + s) / h
        f = ratio * value / (1 / (1 + roots.values)).sum(axis=-1)
        law = FLaw(1 - alpha, s * h, s * (df - m + s))
        return CriterionTest(f, law, value, lambda f: s * f / (ratio + f))
    if name == "hotelling_lawley":
        law = FLaw(1 - alpha, s * h, trace_df(m, r, df))
        return _proportional(value, law.df / (s * s * h), law)
    return _proportional(value, (df - h + r) / h, FLaw(1 - alpha, h, df - h + r))


def olive_test(name: str, roots: Roots, alpha: float, p: int) -> CriterionTest:
    """With the large-sample F approximations of Olive (2013), for a model of p coefficients."""
    if name == "roy":
        return textbook_test(name, roots, alpha)
    m, r, df, value = roots.m, roots.r, roots.residual_df, roots.criteria[name]
    law = FLaw(1 - alpha, r * m, df + p - m * p)
    if name == "wilks":
        factor = roots.olive_factor
        return CriterionTest(factor * roots.log_ratio, law, value, lambda f: np.exp(-f / factor))
    return _proportional(value, df / (r * m), law)


def _proportional(value: Array, factor: Array | float, law: FLaw) -> CriterionTest:
    return CriterionTest(factor * value, law, value, lambda f: f / factor)
