"""A statistic that allows for skewness, with its two resampling schemes.

For each response, zᵢ is the distance of group i's mean from the mean that the hypothesis gives it,
in standard errors, so that Σzᵢ² is that response's Wald statistic. Three things differ from MATS.

- Each variance is moderated: it is drawn toward the groups' average variance.
- A sample from a right-skewed law that lacks large values has a low mean and a low variance, and so
  a large negative zᵢ. With gᵢ the sample's skewness and uᵢ = 6gᵢzᵢ/nᵢ, zᵢ² is divided by 1 + |uᵢ|
  where uᵢ is negative, and multiplied by it elsewhere. That factor is at most 4.
- The responses' statistics are joined by the root of their sum of squares. That lies between their
  sum, which is best if all responses move, and their maximum, which is best if one does.

The constants were chosen on the table `comparison-tuning`. There, MATS with each group's own rows
was too conservative, pooled residuals failed when the groups' laws differed, and either bootstrap
alone was too liberal.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import DTypeLike

from waldboot.methods.arrays import Array, SingularError
from waldboot.methods.groups.studentized import rows, wild
from waldboot.methods.groups.studentized.problem import Problem
from waldboot.methods.groups.studentized.tiling import Scheme, by_quantity, times

_PRIOR_ROWS = 3  # the weight of the average variance in each group's moderated one
_MOST_PRIOR = 25  # times a group's own variance, so that one wild group cannot hide the others
_LARGE_GROUP = 2000
_SKEWNESS_WEIGHT = 6
_MOST_ADJUSTMENT = 3  # of |u|, so that chance skewness cannot hide a very large effect


@dataclass(frozen=True, eq=False)
class Adjusted:
    """Make it with `of`, which applies any C and gives each column a unit of its own.

    The plain sum of the responses' statistics has the weight `summed`, and the root has the rest.
    """

    problem: Problem
    summed: float = 0.0

    @classmethod
    def of(cls, problem: Problem, summed: float = 0.0) -> "Adjusted":
        """Repeated measures are projected on the rows of C, so that no basis of those matters."""
        means, residuals, tested = problem.means, problem.residuals, problem.hypothesis
        if tested.within is not None:
            projection = tested.within.T @ tested.within
            means, residuals = ([projection @ x for x in each] for each in (means, residuals))
        unit = np.sqrt(sum(np.vecdot(x, x)[..., None] / x.shape[-1] for x in residuals))
        if not all((x.any(axis=-1)).all() for x in residuals):
            raise SingularError("a response is constant in a group")
        means, residuals = ([x / unit for x in each] for each in (means, residuals))
        return cls(Problem(means, residuals, tested), summed)

    @cached_property
    def statistic(self) -> Array:
        variances = self._moderated(self.problem.variances)
        return self._joined(self.problem.means, variances, self._slopes)[..., 0]

    def rows(self) -> Scheme:
        """Resampled rows, which see skewness. The sample's own skewness stays in the statistic."""
        problem, sizes, k = self.problem, self.problem.sizes, len(self.problem.sizes)

        def evaluate(counts: Sequence[Array], data: Sequence[Array]) -> Array:
            powers, own_variances, slopes, tied = by_quantity(data, k)
            found = map(rows.moments, powers, counts, sizes, own_variances, tied)
            means, variances = zip(*found, strict=True)
            return self._joined(means, self._moderated(variances), slopes)

        powers = [
            _normal_powers(x, variance) if _is_large(x) else rows.powers(x, n)
            for x, variance, n in zip(problem.residuals, problem.variances, sizes, strict=True)
        ]
        data = [*powers, *problem.variances, *self._slopes, *problem.tied]
        return self._scheme(rows.counts, data, evaluate)

    def signs(self) -> Scheme:
        """Random signs, which hold the level under symmetric laws with any tails."""
        problem, sizes, k = self.problem, self.problem.sizes, len(self.problem.sizes)

        def evaluate(signs: Sequence[Array], data: Sequence[Array]) -> Array:
            powers, own_variances, [shaped] = by_quantity(data, k)
            means, variances, thirds = [], [], []
            for own, drawn, variance, n in zip(powers, signs, own_variances, sizes, strict=True):
                mean, cube = np.split(times(own, drawn), 2, axis=-2)
                means.append(mean)
                variances.append(wild.variance_left(mean, variance, n))
                thirds.append(cube + mean * (2 * mean * mean - 3 * (n - 1) * variance))
                thirds[-1] *= shaped
            variances = self._moderated(variances)
            return self._joined(means, variances, list(map(_slope, thirds, variances, sizes)))

        powers = [
            _normal_powers(x, 0.0) if _is_large(x) else np.concatenate([x, x * x * x], axis=-2) / n
            for x, n in zip(problem.residuals, sizes, strict=True)
        ]
        return self._scheme(wild.signs, [*powers, *problem.variances, self._shaped], evaluate)

    def _scheme(
        self,
        weights: Callable[[Sequence[int], int, DTypeLike, np.random.Generator], list[Array]],
        data: Sequence[Array],
        evaluate: Callable[[Sequence[Array], Sequence[Array]], Array],
    ) -> Scheme:
        groups = self.problem.residuals
        k, m = len(groups), groups[0].shape[-2]

        def draw(count: int, dtype: DTypeLike, rng: np.random.Generator) -> list[Array]:
            return [
                np.vstack([rng.standard_normal((m, count)), np.ones(count)], dtype=dtype)
                if _is_large(x)
                else weights([x.shape[-1]], count, dtype, rng)[0]
                for x in groups
            ]

        drawn = sum(each.shape[-1] for each in data[:k])
        return Scheme(draw, data, evaluate, drawn, k * m * (7 + len(self._spanned[0])))

    @cached_property
    def _slopes(self) -> list[Array]:
        thirds = (np.vecdot(x * x, x)[..., None] / x.shape[-1] for x in self.problem.residuals)
        variances = self._moderated(self.problem.variances)
        return [self._shaped * each for each in map(_slope, thirds, variances, self.problem.sizes)]

    @cached_property
    def _shaped(self) -> Array:
        """0 for a response with two values in each group, whose skewness only repeats its mean."""
        return 1.0 * (np.max(self.problem.distinct, axis=0) > 2)

    @cached_property
    def _spanned(self) -> tuple[list[list[float]], bool]:
        """The fewer of A's rows and those orthogonal to them, and whether they are A's."""
        between = self.problem.hypothesis.between
        others = np.linalg.qr(between.T, mode="complete").Q.T[len(between) :]
        return (others.tolist(), False) if len(others) <= len(between) else (between.tolist(), True)

    def _moderated(self, variances: Sequence[Array]) -> list[Array]:
        """From the variances of the means, and to them."""
        pairs = list(zip(variances, self.problem.sizes, strict=True))
        average, moderated = sum(v * (n / len(pairs)) for v, n in pairs), []
        for v, n in pairs:
            prior = np.minimum(average / n, _MOST_PRIOR * v)
            moderated.append(v + (prior - v) * (_PRIOR_ROWS / (n - 1 + _PRIOR_ROWS)))
        return moderated

    def _joined(
        self, means: Sequence[Array], variances: Sequence[Array], slopes: Sequence[Array]
    ) -> Array:
        total: Array | float = 0.0
        for z, slope in zip(self._distances(means, variances), slopes, strict=True):
            u = z * slope
            term = (u.clip(0, _MOST_ADJUSTMENT) + 1) / (1 - u.clip(-_MOST_ADJUSTMENT, 0, out=u))
            term *= z
            term *= z
            total = np.add(term, total, out=term)
        root = np.sqrt(np.square(total).sum(axis=-2))
        return root + self.summed * (np.sum(total, axis=-2) - root) if self.summed else root

    def _distances(self, means: Sequence[Array], variances: Sequence[Array]) -> list[Array]:
        """Each zᵢ: the standardized means, projected by Gram–Schmidt on what is tested."""
        errors, (spanning, are_tested) = [np.sqrt(each) for each in variances], self._spanned
        whole: list[Array] = [mean / error for mean, error in zip(means, errors, strict=True)]
        left = whole
        basis: list[tuple[list[Array], Array]] = []
        for row in spanning:
            pairs = zip(row, errors, strict=True)
            vector: list[Array] = [e * a if are_tested else a / e for a, e in pairs]
            for earlier in basis:
                vector = _without(vector, *earlier)
            basis.append((vector, _dot(vector, vector)))
            left = _without(left, *basis[-1])
        return [x - y for x, y in zip(whole, left, strict=True)] if are_tested else left


def _is_large(residuals: Array) -> bool:
    """Whether its mean is so nearly normal that the rows need not be resampled."""
    m, n = residuals.shape[-2:]
    return n > max(_LARGE_GROUP, 4 * m)


def _normal_powers(residuals: Array, second: Array | float) -> Array:
    """What takes m normal variates and a 1 to a resampled mean, and beneath it to `second`."""
    *batch, m, n = residuals.shape
    values, vectors = np.linalg.eigh(residuals @ residuals.mT / (n * (n - 1)))
    powers = np.zeros((*batch, 2 * m, m + 1))
    powers[..., :m, :m] = vectors * np.sqrt(values.clip(0))[..., None, :] @ vectors.mT
    powers[..., m:, m:] = second
    return powers


def _slope(third_moment: Array, variance: Array, n: int) -> Array:
    """6g/n, where g is Fisher's third cumulant over the cube of the moderated deviation."""
    weight = _SKEWNESS_WEIGHT / ((n - 1) * max(1, n - 2) * n**0.5)
    return weight * third_moment / (variance * np.sqrt(variance))


def _dot(left: Sequence[Array], right: Sequence[Array]) -> Array:
    return np.asarray(sum(x * y for x, y in zip(left, right, strict=True)))


def _without(vector: Sequence[Array], direction: Sequence[Array], square: Array) -> list[Array]:
    share = _dot(vector, direction) / square
    return [x - share * y for x, y in zip(vector, direction, strict=True)]
