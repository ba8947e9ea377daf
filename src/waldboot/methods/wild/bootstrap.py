"""Bootstrap p-values and ϑ, for many procedures at once. Equivalent ones share their work."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from waldboot.methods.arrays import Array, Integers
from waldboot.methods.wild.multipliers import Multipliers
from waldboot.methods.wild.problem import Problem
from waldboot.methods.wild.procedures import Estimator, Procedure
from waldboot.presentation import progress

Laws = Mapping[str, Multipliers]

TIE = 1e-9  # a bootstrap statistic within this share of the observed one equals it
_MARGIN = 1e-5  # of Appendix E.3, which makes the computed ϑ an upper bound
_NO_EFFECT = 1e-6
_TILE = 1 << 17  # values in the resamples worked on at once, to stay in the cache
_DIGITS = 12  # of a sum of probabilities


@dataclass(frozen=True)
class Diagnostic:
    """For each procedure, ϑ and the first case that attains it."""

    theta: Array
    case: Integers


def p_values(
    problem: Problem, procedures: Sequence[Procedure], responses: Array, laws: Laws
) -> Array:
    """The mass of the resamples with T* ≥ T or a singular covariance, (procedures, S).

    Where the response's own covariance is singular, T is 0 by definition and the p-value 1.
    """
    observed = {
        c: problem.statistic(c, responses) for c in {each.covariance for each in procedures}
    }
    bounds = {c: np.where(np.isfinite(each), (1 - TIE) * each, 0) for c, each in observed.items()}
    return (1 - _mass_below(problem, procedures, responses, laws, bounds)).round(_DIGITS) + 0


def size_diagnostic(problem: Problem, procedures: Sequence[Procedure], laws: Laws) -> Diagnostic:
    """ϑ of Theorems 5.1, 5.2 and 5.7 to 5.10: a test at a level above it has size one.

    It is the least p-value among the responses that depart from the null in a single case.
    """
    units, bounds = np.eye(problem.n), {}
    # A case that the fit passes through, and that moves the estimate, has T = ∞ in the limit.
    unbounded = problem.fitted_exactly(restricted=False) & (
        np.abs(problem.tested).max(axis=0) > _NO_EFFECT
    )
    for covariance in {each.covariance for each in procedures}:
        statistics = problem.statistic(covariance, units)
        counts = np.isfinite(statistics) | (unbounded & (not covariance.restricted))
        bounds[covariance] = np.where(counts, statistics - _MARGIN, 0)
    thetas = (1 - _mass_below(problem, procedures, units, laws, bounds)).round(_DIGITS) + 0
    return Diagnostic(thetas.min(axis=-1), thetas.argmin(axis=-1))


def resampled_statistics(
    problem: Problem, procedure: Procedure, response: Array, laws: Laws
) -> Array:
    """T* for each multiplier vector, from one response (n,)."""
    tiles = _tiles(problem, [procedure], response[:, None], laws)
    return np.concatenate([statistics[0] for *_, statistics in tiles])


def _mass_below(
    problem: Problem,
    procedures: Sequence[Procedure],
    responses: Array,
    laws: Laws,
    bounds: Mapping[Estimator, Array],
) -> Array:
    masses = np.zeros((len(procedures), responses.shape[-1]))
    for index, columns, draws, statistics in _tiles(problem, procedures, responses, laws):
        procedure = procedures[index]
        below = statistics < bounds[procedure.covariance][columns, None]
        masses[index, columns] += below @ laws[procedure.law].probabilities[draws]
    return masses


def _tiles(
    problem: Problem, procedures: Sequence[Procedure], responses: Array, laws: Laws
) -> Iterator[tuple[int, slice, slice, Array]]:
    """A procedure's position, some responses, some multiplier vectors, and T* for those."""
    n, count = responses.shape
    effects, noise = problem.tested @ responses, problem.noise(responses)
    residuals = {flag: problem.residuals(responses, restricted=flag) for flag in (False, True)}
    for (law, weights, restricted), by_fit in progress.steps(_by_scheme(procedures).items()):
        vectors, factors = laws[law].vectors, problem.factors[weights]
        weighted = np.sqrt(factors)[:, None] * residuals[restricted]
        for columns, draws in progress.steps([*_slices(n, count, vectors.shape[-1])]):
            errors = weighted[:, columns, None] * vectors[:, None, draws]
            shape = errors.shape[1:]
            errors = errors.reshape(n, -1)
            changes, floor = (
                problem.tested @ errors,
                np.repeat(noise[columns] * factors.max(), shape[1]),
            )
            for (restricted_fit, restricted_centre), members in by_fit.items():
                left = problem.residuals(errors, restricted=restricted_fit)
                if not restricted_centre:
                    # The restricted fit keeps the original null, and so misses this.
                    missed = problem.tested.T @ effects[:, columns]
                    left.reshape(n, *shape)[:] += missed[..., None]
                found = problem.statistics(list(members), changes, np.square(left, out=left), floor)
                for statistics, indices in zip(found, members.values(), strict=True):
                    for index in indices:
                        covariance = procedures[index].covariance  # HC1 is a multiple of HC0
                        own = (
                            statistics / problem.factors[covariance][0]
                            if covariance.kind == 1
                            else statistics
                        )
                        yield index, columns, draws, own.reshape(shape)


_Members = dict[Estimator, list[int]]


def _by_scheme(
    procedures: Sequence[Procedure],
) -> dict[tuple[str, Estimator, bool], dict[tuple[bool, bool], _Members]]:
    """The procedures' positions: by their resamples, by the fit to those, and by the covariance."""
    tree: dict[tuple[str, Estimator, bool], dict[tuple[bool, bool], _Members]] = defaultdict(dict)
    for index, procedure in enumerate(procedures):
        same = procedure.representative
        by_fit = tree[same.law, same.weights, same.restricted_residuals]
        members = by_fit.setdefault((same.covariance.restricted, same.restricted_centre), {})
        members.setdefault(same.covariance, []).append(index)
    return tree


def _slices(n: int, responses: int, draws: int) -> Iterator[tuple[slice, slice]]:
    deep = min(draws, max(1, _TILE // n))
    wide = max(1, _TILE // (n * deep))
    for column, draw in itertools.product(range(0, responses, wide), range(0, draws, deep)):
        yield slice(column, column + wide), slice(draw, draw + deep)
