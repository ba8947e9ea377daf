"""The family of contrasts that the keywords ask for, as rows of weights on the cells and visits.

A kind of contrast is a function that gives its rows on one factor's levels, and a line in `_rows`.
"""

import itertools
import math
import numbers
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np

from waldboot.analysis.means.layout import Factor, Layout, combinations
from waldboot.analysis.means.options import ContrastOptions, Options
from waldboot.analysis.means.written_contrast import as_written, level_named, weights_of
from waldboot.analysis.settings import checked_point
from waldboot.data import limits
from waldboot.data.columns import tidy_name
from waldboot.data.levels import Scale
from waldboot.errors import InputError
from waldboot.methods.arrays import Array
from waldboot.methods.groups.max_t import Alternative
from waldboot.presentation.wording import listed, suggestion

_MOST_WEIGHTS = 10_000_000  # contrasts × responses × cells × visits
_MOST_VALUES = 25  # of a trend, in a sentence
_TIMES = ("minute", "hour", "day", "week", "month", "year")  # factors that are named by their unit
_SINGLE_SAMPLE = Factor("", ["mean"])


@dataclass(frozen=True)
class Contrast:
    """`weights` leaves out the levels that have none. A slope is `per` some unit.

    `kind` describes it together with those that the same keyword gives, as in "the difference of
    each other level of dose from 0 mg".
    """

    name: str
    weights: Mapping[str, float]
    kind: str
    per: str | None = None

    @property
    def pair(self) -> tuple[str, str] | None:
        """If it is a plain difference: a level, and the one that is taken from it."""
        if self.per or sorted(self.weights.values()) != [-1, 1]:
            return None
        minus, level = sorted(self.weights, key=self.weights.__getitem__)
        return level, minus


@dataclass(frozen=True, eq=False)
class Family:
    """Each contrast of `factor`, at each combination of the levels of `by`, on each response.

    `margin` has one value for each response. `only_pairwise` says that nothing but `pairwise` was
    asked for, which keeps the resampling and the table with which it was released.
    """

    layout: Layout
    factor: Factor
    contrasts: list[Contrast]
    by: list[Factor]
    alternative: Alternative
    margin: Array | None
    only_pairwise: bool

    @property
    def averaged(self) -> list[Factor]:
        return [each for each in self.layout.factors if each not in (self.factor, *self.by)]

    @property
    def count(self) -> int:
        """For one response."""
        return len(self.contrasts) * math.prod(len(each.levels) for each in self.by)

    @property
    def by_sides(self) -> bool:
        """Whether it is tested from one side, or for equivalence from each side in turn."""
        return self.margin is not None or self.alternative != "two-sided"

    @property
    def of_equivalence(self) -> bool:
        return self.margin is not None and self.alternative == "two-sided"

    @cached_property
    def rows(self) -> list[tuple[str | None, Contrast]]:
        """Each contrast, with words such as "sex = f" for where it is made."""
        places = combinations([Factor(each.name, each.sequence) for each in self.by])
        return list(itertools.product(places if self.by else [None], self.contrasts))

    @cached_property
    def weights(self) -> Array:
        """Of the `rows`, (rows, cells, visits). The other factors' levels count equally."""
        found = []
        for held in itertools.product(*(each.sequence for each in self.by)):
            at = {each.name: {level: 1.0} for each, level in zip(self.by, held, strict=True)}
            for contrast in self.contrasts:
                chosen = at | {self.factor.name: contrast.weights}
                parts = [_on_levels(each, chosen.get(each.name)) for each in self.layout.factors]
                found.append(reduce(np.kron, parts or [np.ones(1)]))
        return np.reshape(found, (self.count, len(self.layout.cells), -1))

    def contrast_in(self, row: int) -> Contrast:
        """Of that row in a table which has all the `rows` of one response after another."""
        return self.contrasts[row % len(self.contrasts)]

    def margin_of(self, response: str) -> float:
        """Zero if there is none."""
        return 0.0 if self.margin is None else self.margin[self.layout.responses.index(response)]

    def error_of_intervals(self, alpha: float) -> float:
        """One less their joint coverage. Equivalence takes alpha from each end."""
        return 2 * alpha if self.of_equivalence else alpha

    def crossings(self) -> list[tuple[str, ...]]:
        """The interactions over which the contrasts average."""
        names, averaged = [each.name for each in self.layout.factors], self.averaged
        return [
            term
            for size in range(2, len(names) + 1)
            for term in itertools.combinations(names, size)
            if self.factor.name in term and any(each.name in term for each in averaged)
        ]


def read_family(layout: Layout, options: Options, order: Sequence[int]) -> Family | None:
    """`order` has the positions of the cells, with the reference group last."""
    asked = options.comparison
    one_difference = options.command.intervals and len(layout.responses) == 1
    if not (asked.chosen or (layout.covariates and one_difference)):
        return None
    factor = _compared(layout, asked)
    by = [_factor_named(layout, name) for name in asked.by]
    by = [each for each in layout.factors if each in by]
    if factor in by:
        raise InputError(f"'{factor.name}' cannot both be compared and be held fixed with by.")
    rows = _rows(factor, asked, [layout.cells[each] for each in order] if layout.one_way else None)
    distinct = list({each.name: each for each in rows}.values())
    only_pairwise = asked.chosen == ["pairwise"] and not options.covariates
    margin = _margin(layout, asked, options.settings.alpha)
    family = Family(layout, factor, distinct, by, asked.alternative, margin, only_pairwise)
    if not only_pairwise:
        count = family.count * len(layout.cells) * len(layout.columns)
        advice = "Ask for fewer contrasts, or name fewer responses."
        limits.check("weights (contrasts × means)", count, _MOST_WEIGHTS, advice)
    return family


def _rows(factor: Factor, asked: ContrastOptions, groups: list[str] | None) -> list[Contrast]:
    """`groups` are those of a one-way layout, with the reference last.

    With only an `alternative` or a `margin`, their pairs are taken as `pairwise` takes them.
    """
    if factor is _SINGLE_SAMPLE:
        return [Contrast("mean - null", {"mean": 1.0}, "the mean less its null value")]
    rows = _in_pairs(factor, groups) if groups and asked.pairwise else []
    if asked.against is not None:
        rows += _against(factor, level_named(factor, asked.against))
    if asked.trend is not False:
        rows.append(_trend(factor, asked.trend))
    rows += [_planned(factor, text) for text in asked.contrast]
    if groups and not rows and asked.compare is None:
        return _in_pairs(factor, groups)
    return rows or _all_pairs(factor)


def _in_pairs(factor: Factor, levels: Sequence[str]) -> list[Contrast]:
    """Each of the levels less each one after it."""
    kind = f"the differences between all pairs of levels of {factor.name}"
    if len(levels) == 2:
        kind = f"the difference between the two levels of {factor.name}"
    return [_difference(*pair, kind) for pair in itertools.combinations(levels, 2)]


def _all_pairs(factor: Factor) -> list[Contrast]:
    """Later less earlier, in an order that sorting the table's rows does not change."""
    places = {level: place for place, level in enumerate(factor.sequence)}
    pairs = _in_pairs(factor, factor.ranked[::-1])
    return sorted(pairs, key=lambda each: sorted(map(places.__getitem__, each.weights)))


def _against(factor: Factor, control: str) -> list[Contrast]:
    kind = f"the difference of each other level of {factor.name} from {control}"
    return [_difference(level, control, kind) for level in factor.sequence if level != control]


def _trend(factor: Factor, given: bool | Mapping[Any, float]) -> Contrast:
    """The least-squares slope of the means on the values, with every level counting equally."""
    scale = _given_values(factor, given) if isinstance(given, Mapping) else _own_values(factor)
    values = np.array([scale.values[level] for level in factor.sequence])
    with np.errstate(all="ignore"):
        centred = values - values.mean()
        weights = centred / (centred @ centred)
    if not (np.ptp(values) and np.isfinite(weights).all() and weights.any()):
        raise InputError("A trend needs values that differ, and whose squares can be computed.")
    shown = listed((f"{each:.10g}" for each in values), _MOST_VALUES)
    return Contrast(
        "trend",
        dict(zip(factor.sequence, weights.tolist(), strict=True)),
        f"the linear trend over {factor.name} (at {shown})",
        per=scale.unit or (factor.name if factor.name in _TIMES else f"unit of {factor.name}"),
    )


def _planned(factor: Factor, text: str) -> Contrast:
    pairs = zip(factor.levels, weights_of(text, factor).tolist(), strict=True)
    weights = {level: weight for level, weight in pairs if weight}
    return Contrast(tidy_name(text), weights, f"the contrast {tidy_name(text)} of {factor.name}")


def _difference(level: str, minus: str, kind: str) -> Contrast:
    name = f"{as_written(level)} - {as_written(minus)}"
    return Contrast(name, {level: 1.0, minus: -1.0}, kind)


def _own_values(factor: Factor) -> Scale:
    """Labels such as g1 and g2 only number the levels, and do not measure them."""
    if factor.scale and not all(re.fullmatch(r"[^\W\d]\d+", each) for each in factor.levels):
        return factor.scale
    example = " ".join(f"{level}=…" for level in factor.sequence[:4])
    raise InputError(
        f"A trend needs a number for each level of '{factor.name}', and {listed(factor.sequence)} "
        f"do not give them. Name the values, as in --trend {example}, or in Python by a dict."
    )


def _given_values(factor: Factor, given: Mapping[Any, float]) -> Scale:
    values = {level_named(factor, name): value for name, value in given.items()}
    for level in factor.sequence:
        if not (isinstance(values.get(level), numbers.Real) and math.isfinite(values[level])):
            raise InputError(f"The trend needs a finite number for the level '{level}' too.")
    return Scale({level: float(value) for level, value in values.items()})


def _compared(layout: Layout, asked: ContrastOptions) -> Factor:
    """A single factor need not be named."""
    if asked.compare is not None:
        return _factor_named(layout, asked.compare)
    if len(layout.factors) > 1:
        names = listed((each.name for each in layout.factors), conjunction="or")
        raise InputError(
            f"{asked.chosen[0]} needs a factor to compare. Name {names} with --compare."
        )
    return layout.factors[0] if layout.factors else _SINGLE_SAMPLE


def _factor_named(layout: Layout, name: str) -> Factor:
    factors = {each.name: each for each in layout.factors}
    if (word := tidy_name(name)) not in factors and (word := word.strip("`")) not in factors:
        raise InputError(f"The analysis has no factor '{word}'. {suggestion(word, factors)}")
    return factors[word]


def _margin(layout: Layout, asked: ContrastOptions, alpha: float) -> Array | None:
    if asked.margin is None:
        return None
    margin = checked_point("margin", asked.margin, layout.responses)
    if margin.min() <= 0:
        raise InputError(
            f"The margin must be above zero, not {margin.min():g}. The alternative gives its side."
        )
    if asked.alternative == "two-sided" and alpha >= 0.5:
        raise InputError("Equivalence takes alpha from each end, so alpha must be below 0.5.")
    return margin


def _on_levels(factor: Factor, weights: Mapping[str, float] | None) -> Array:
    if weights is None:
        return np.full(len(factor.levels), 1 / len(factor.levels))
    return np.array([weights.get(level, 0.0) for level in factor.levels])
