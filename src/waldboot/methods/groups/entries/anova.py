"""One-way ANOVA F tests, from Chapter 6 of Rajapaksha (2021).

The classical, large-sample and bootstrap tests are those of `wald` with one variable,
whose statistics and cutoffs are p − 1 times the F values. `whole_df` rounds estimated degrees of
freedom up, as the dissertation does and R does not.
"""

from collections.abc import Sequence

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.methods.groups import needs
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.catalogue import Entry
from waldboot.methods.groups.contrasts import Groups
from waldboot.methods.groups.locations import Mean
from waldboot.methods.groups.wald import classical_test
from waldboot.methods.reference_laws import FLaw
from waldboot.methods.regions import WaldTest


def modified_test(groups: Groups, alpha: float, *, whole_df: bool) -> WaldTest:
    """F_M, of Brown and Forsythe (1974)."""
    sizes, means, variances = _summaries(groups)
    shares = sizes / sizes.sum()
    between = np.vecdot(sizes, (means - np.vecdot(shares, means)[..., None]) ** 2)
    terms = (1 - shares) * variances
    df = _satterthwaite(terms, sizes)
    return _f_test(between / terms.sum(axis=-1), len(sizes), df, alpha, whole_df)


def welch_test(groups: Groups, alpha: float, *, whole_df: bool) -> WaldTest:
    """F_W, of Welch (1951)."""
    statistic, df = _welch(*_summaries(groups))
    return _f_test(statistic, len(groups.sizes), df, alpha, whole_df)


def modified_welch_test(
    groups: Groups, alpha: float, *, whole_df: bool, as_printed: bool = False
) -> WaldTest:
    """F_MW: Welch's statistic with Satterthwaite's degrees of freedom.

    `as_printed` follows the dissertation's formula, with Σ(sᵢ²/nᵢ)² in place of (Σsᵢ²/nᵢ)².
    """
    sizes, means, variances = _summaries(groups)
    terms = variances / sizes
    df = _satterthwaite(terms, sizes)
    if as_printed:
        df = df * (terms**2).sum(axis=-1) / terms.sum(axis=-1) ** 2
    return _f_test(_welch(sizes, means, variances)[0], len(sizes), df, alpha, whole_df)


def rank_test(groups: Groups, alpha: float) -> WaldTest:
    """F_R, the classical F test on the ranks of all observations together."""
    p = len(_summaries(groups)[0])
    df = sum(groups.sizes) - p
    statistic = classical_test(Groups(_ranks(groups.samples)), alpha, df).statistic
    return WaldTest(statistic / (p - 1), FLaw(1 - alpha, p - 1, df))


def _summaries(groups: Groups) -> tuple[Array, Array, Array]:
    """Sizes (p,), means (..., p) and variances (..., p)."""
    if groups.variables != 1 or len(groups.sizes) < 2 or groups.location != Mean():
        raise ValueError("an ANOVA F test compares the means of one variable in two or more groups")
    means = np.concatenate(groups.locations, axis=-1)[..., 0, :]
    return np.array(groups.sizes, float), means, np.concatenate(groups.variances, axis=-1)


def _welch(sizes: Array, means: Array, variances: Array) -> tuple[Array, Array]:
    if not (variances > 0).all():
        raise ZeroDivisionError("Welch's test needs a variance above zero in every group")
    p, weights = len(sizes), sizes / variances
    shares = weights / weights.sum(axis=-1, keepdims=True)
    between = np.vecdot(weights, (means - np.vecdot(shares, means)[..., None]) ** 2) / (p - 1)
    correction = ((1 - shares) ** 2 / (sizes - 1)).sum(axis=-1) / (p**2 - 1)
    return between / (1 + 2 * (p - 2) * correction), 1 / (3 * correction)


def _satterthwaite(terms: Array, sizes: Array) -> Array:
    return terms.sum(axis=-1) ** 2 / (terms**2 / (sizes - 1)).sum(axis=-1)


def _f_test(statistic: Array, p: int, df: Array, alpha: float, whole_df: bool) -> WaldTest:
    df = np.ceil(np.round(df, 9)) if whole_df else df
    return WaldTest(statistic, FLaw(1 - alpha, p - 1, df))


def _ranks(samples: Sequence[Array]) -> list[Array]:
    """Ties share their mean rank."""
    values = np.concatenate(samples, axis=-1)
    order, places = np.argsort(values), np.arange(values.shape[-1])
    ordered = np.take_along_axis(values, order, axis=-1)
    starts_tie = np.diff(ordered, prepend=-np.inf) > 0
    first = np.maximum.accumulate(np.where(starts_tie, places, 0), axis=-1)
    ends = np.where(np.roll(starts_tie, -1, axis=-1), places, places[-1])
    last = np.minimum.accumulate(ends[..., ::-1], axis=-1)[..., ::-1]
    ranks = np.empty(values.shape)
    np.put_along_axis(ranks, order, 1 + (first + last) / 2, axis=-1)
    return np.split(ranks, np.cumsum([sample.shape[-1] for sample in samples[:-1]]), axis=-1)


def _modified(batch: Batch) -> WaldTest:
    return modified_test(batch.means, batch.alpha, whole_df=batch.conventions.whole_df)


def _plain_welch(batch: Batch) -> WaldTest:
    return welch_test(batch.means, batch.alpha, whole_df=batch.conventions.whole_df)


def _modified_welch(batch: Batch) -> WaldTest:
    chosen = batch.conventions
    return modified_welch_test(
        batch.means, batch.alpha, whole_df=chosen.whole_df, as_printed=chosen.printed_welch
    )


def _rank(batch: Batch) -> WaldTest:
    return rank_test(batch.means, batch.alpha)


_POOLED = (needs.several_groups, needs.one_response, needs.pooled_inverse)
_WEIGHTED = (needs.several_groups, needs.one_response, needs.spread_in_each_group)
ENTRIES = (
    Entry("modified", "Modified", "Brown and Forsythe (1974)", _modified, _POOLED),
    Entry("welch", "Welch", "Welch (1951)", _plain_welch, _WEIGHTED),
    Entry("modified_welch", "Modified Welch", "Rajapaksha (2021)", _modified_welch, _WEIGHTED),
    Entry("rank", "Rank", "Conover and Iman (1981)", _rank, _POOLED),
)
