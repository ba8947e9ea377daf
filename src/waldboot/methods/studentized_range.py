"""The law of the range of k standard normals over an independent √(χ²/df), for many df at once.

scipy.stats has it too, but integrates afresh for each value, which takes an hour for the pairs of
200 groups. Here the tail of the range is tabulated once, and averaged over the denominator by the
trapezoid rule. The two agree to 1e-8, and ours keeps its digits in the far tail too.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from waldboot.methods.arrays import Array

_WIDEST = 30.0  # beyond it, no two pairs are ever that far apart at once
_FAR = 1e-12  # a tail below it comes from denominators that are themselves rare
_DEPTH = 45.0  # the denominator's density is followed until its logarithm has fallen so far
_NODES = np.linspace(0, 1, 600)
_AT_ONCE = 500


@dataclass(frozen=True)
class StudentizedRange:
    k: int

    def tail(self, q: Array, df: Array) -> Array:
        """The chance of a value above q. Both arrays have one axis."""
        starts = range(_AT_ONCE, len(q), _AT_ONCE)
        return np.concatenate(list(map(self._tail, np.split(q, starts), np.split(df, starts))))

    def cutoff(self, alpha: float, df: Array) -> Array:
        """It lies between that of a single pair and Bonferroni's."""
        from scipy.optimize.elementwise import find_root

        def excess(log_q: Array, df: Array) -> Array:
            return np.log(self.tail(np.exp(log_q), df) / alpha)

        single, all_pairs = (
            np.log(-np.sqrt(2) * scipy.special.stdtrit(df, alpha / tails))
            for tails in (2, self.k * (self.k - 1))
        )
        bracket = single - 0.1, all_pairs + 0.1
        return np.exp(find_root(excess, bracket, args=(df,), tolerances={"xatol": 1e-12}).x)

    def _tail(self, q: Array, df: Array) -> Array:
        depth = _DEPTH / df[:, None]
        low, high = -depth - np.sqrt(depth), np.log1p(2 * depth + 2 * np.sqrt(depth)) / 2
        log_s = low + (high - low) * _NODES
        weights = np.exp(df[:, None] * (log_s - np.expm1(2 * log_s) / 2))
        # Far out, the nodes move to the small denominators that matter, and are weighted for it.
        far = 2 * scipy.special.stdtr(df, -q / np.sqrt(2)) < _FAR
        tilt = np.where(far, q**2 / 2, 0)[:, None]
        log_shrink = -np.log1p(tilt / df[:, None]) / 2
        s = np.exp(log_s + log_shrink)
        log_ratio = df[:, None] * log_shrink + tilt * s**2 / 2
        tails = np.exp(self._log_range_tail(q[:, None] * s) + log_ratio)
        return np.minimum(np.vecdot(weights, tails) / weights.sum(axis=-1), 1)

    def _log_range_tail(self, w: Array) -> Array:
        """Past the table, Bonferroni's bound is exact to every digit."""
        found, wide = self._tabulated(np.minimum(w, _WIDEST)), w > _WIDEST
        found[wide] = np.log(self.k * (self.k - 1)) + scipy.special.log_ndtr(-w[wide] / np.sqrt(2))
        return found

    @cached_property
    def _tabulated(self) -> Any:
        """Given that the largest is z, some other lies below z − w."""
        w, (z, step) = np.linspace(0, _WIDEST, 1501), np.linspace(-9, 24, 331, retstep=True)
        below = scipy.special.ndtr(z)
        largest = self.k * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) * below ** (self.k - 1)
        share = scipy.special.ndtr(z - w[:, None]) / below
        some = -np.expm1(scipy.special.xlog1py(self.k - 1, -share))
        return scipy.interpolate.CubicSpline(w, np.log(some @ largest * step))
