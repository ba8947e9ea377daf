"""Intervals for the difference of two means, from Chapter 5 of Rajapaksha (2021).

Its bootstrap pooled interval (5.4) is `bickel_ren_interval`: the pooled standard error divides
the bootstrap distances and multiplies their quantile, so it cancels.
"""

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.methods.groups.contrasts import Groups, pooled
from waldboot.methods.groups.locations import Mean
from waldboot.methods.intervals import Interval
from waldboot.methods.reference_laws import t_quantile


def pooled_interval(groups: Groups, alpha: float) -> Interval:
    """Interval (5.1), which assumes equal variances."""
    n1, n2 = _two_sizes(groups)
    variance = pooled(groups.variances, groups.sizes) * (1 / n1 + 1 / n2)
    return _t_interval(groups, variance, n1 + n2 - 2, alpha)


def modified_pooled_interval(groups: Groups, alpha: float) -> Interval:
    """Interval (5.2): the pooled variance times τ̂², with n − 4 degrees of freedom."""
    (n1, n2), (first, second) = _two_sizes(groups), groups.variances
    tau_squared = (n2 * first + n1 * second) / (n1 * first + n2 * second)
    variance = tau_squared * pooled(groups.variances, groups.sizes) * (1 / n1 + 1 / n2)
    return _t_interval(groups, variance, n1 + n2 - 4, alpha)


def welch_interval(groups: Groups, alpha: float, *, whole_df: bool) -> Interval:
    """Interval (5.3). `whole_df` rounds its degrees of freedom down, which R and scipy do not."""
    n1, n2 = _two_sizes(groups)
    first, second = groups.variances[0] / n1, groups.variances[1] / n2
    df = (first + second) ** 2 / (first**2 / (n1 - 1) + second**2 / (n2 - 1))
    df = np.maximum(1, np.floor(df.round(9))) if whole_df else df
    return _t_interval(groups, first + second, df, alpha)


def _two_sizes(groups: Groups) -> list[int]:
    if len(groups.sizes) != 2 or groups.location != Mean():
        raise ValueError("a t interval compares the means of exactly two groups")
    return groups.sizes


def _t_interval(groups: Groups, variance: Array, df: Array | float, alpha: float) -> Interval:
    half_length = t_quantile(1 - alpha / 2, df) * np.sqrt(variance)
    return Interval(groups.contrasts - half_length, groups.contrasts + half_length)
