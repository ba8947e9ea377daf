"""The search for error variances under which a test rejects a true null most often.

It is the routine (I) and (II) of Appendix E.2. Variances are scaled to sum to 1.
"""

import itertools
from collections.abc import Iterable

import numpy as np
import scipy
from numpy.typing import ArrayLike

from waldboot.methods.arrays import Array
from waldboot.methods.wild.rates import Found, NullRates
from waldboot.presentation import progress

REPLICATIONS = 300
SHARES = (0.9, 0.99, 0.999, 0.9999)
"""Beside 1/n, the shares of the variance on the case that attains ϑ, in Appendix E.1."""
CONFIRMING = 0.4
"""The rate that those shares must reach for a ϑ below α to be believed."""

_SCATTER = (0, 0.1, 0.5)
_ITERATIONS = 20


def failing_rate(alpha: float) -> float:
    """A test fails the check if it rejects this often. Unrounded, 3 × 0.05 would exceed 0.15."""
    return round(3 * alpha, 12)


def concentrated(n: int, cases: ArrayLike, shares: ArrayLike) -> Array:
    """Equation (49): a share of the variance on one case, and the rest spread evenly, (P, n)."""
    case, share = np.reshape(cases, (-1, 1)), np.reshape(shares, (-1, 1))
    return np.where(np.arange(n) == case, share, (1 - share) / (n - 1))


def confirming_patterns(n: int, case: ArrayLike) -> Array:
    """Equal variances, and then each of `SHARES` on the case that attains ϑ, (P, n)."""
    return concentrated(n, case, (1 / n, *SHARES))


def candidates(n: int, rng: np.random.Generator) -> Array:
    """The 3n patterns of (I): 0.99 on each case in turn, plus none, some or much noise."""
    patterns = concentrated(n, np.repeat(np.arange(n), len(_SCATTER)), 0.99)
    patterns += np.tile(_SCATTER, n)[:, None] * np.abs(rng.standard_normal(patterns.shape))
    return patterns / patterns.sum(axis=1, keepdims=True)


def search(
    designs: Iterable[tuple[NullRates, Array]], replications: int, final_replications: int
) -> tuple[int, Found]:
    """Find the design and the variances with the highest null rejection rate.

    Parameters
    ----------
    designs
        At least one: the test on a design, and the variance patterns (P, n) to try there. No more
        are taken once a rate exceeds 4α.
    replications
        The data sets behind each rate of the search.
    final_replications
        The data sets behind the rate that is returned. They are new, since the highest of many
        simulated rates is too high.

    Returns
    -------
    The position of the worst design, and what was found on it.
    """
    best = None
    for position, (rates, patterns) in enumerate(designs):
        if (found := rates.highest(patterns, replications, best)) is not best:
            best, variances = found, found.variances
            worst, on_worst = position, rates
        if found.rate > 4 * rates.alpha:
            break
    else:
        variances = _climb(on_worst, variances, replications)
    return worst, Found(on_worst.at(variances, final_replications), variances)


def _climb(rates: NullRates, start: Array, replications: int) -> Array:
    """Nelder–Mead on the logarithms of the variances, which keeps them positive.

    The first simplex multiplies each variance in turn by e. The steps of scipy's own are too small
    to show in a simulated rate.
    """
    simplex = np.log(start) + np.eye(rates.n + 1, rates.n, -1)
    # Of equal rates the earlier wins, since the order of scipy's ties depends on the processor.
    handicaps = itertools.count(0, 1e-12)
    expected = iter(progress.steps(range(len(simplex) + 2 * _ITERATIONS)))

    def loss(logs: Array) -> float:
        next(expected, None)
        return next(handicaps) - rates.at(scipy.special.softmax(logs), replications)

    top = scipy.optimize.minimize(
        loss,
        simplex[0],
        method="Nelder-Mead",
        options={"maxiter": _ITERATIONS, "initial_simplex": simplex},
    )
    return scipy.special.softmax(top.x)
