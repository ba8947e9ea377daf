"""A table's covariates as the columns of a design, the adjustment, and what prevents it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from waldboot.analysis.means.layout import Covariates, Factor, Layout
from waldboot.analysis.numerics import binary_unit
from waldboot.data import limits
from waldboot.data.account import quoted_names, refusal
from waldboot.data.columns import Columns
from waldboot.data.formula.expressions import Expressions, Values
from waldboot.errors import InputError
from waldboot.methods.arrays import Array, Flags, Integers
from waldboot.methods.groups.batch import Batch, Conventions
from waldboot.methods.groups.studentized.refit import MOST_LEVERAGE, CovariateFit, fit_of
from waldboot.presentation.wording import counted, listed

_DEPENDENT = 1e-5  # of a covariate's spread: what is left of it, if it follows from other columns
_EXACT = 1e-10  # the same for a response
_ROUNDING = 1e-14  # of the largest value
_FEWEST_DF = 2


@dataclass(frozen=True)
class Covariate:
    """A column or an expression, with its `values` in every row of the table.

    `columns` are those that it is made of, and `numeric` those of them that it takes as numbers.
    """

    name: str
    values: Values
    columns: list[str]
    numeric: list[str]

    @classmethod
    def read(cls, columns: Columns, given: str) -> Self:
        """A column of text is a category, and so is C(column)."""
        expressions, is_column = Expressions(columns), given in columns
        if not (is_column or set(given) & set("-+*/^(`")):
            columns.require([given])
        code = expressions.placeholder(given) if is_column else expressions.encode(given)
        columns.require(used := expressions.columns_in(code))
        values = expressions.values(code, columns)
        name = columns.resolve(given) if is_column else given
        if pd.isna(values).all():
            raise InputError(f"The covariate '{name}' has no values.")
        if isinstance(values, pd.Categorical):
            return cls(used[0], values, used, [])
        return cls(name, values, used, expressions.numeric_columns(code))

    @property
    def is_category(self) -> bool:
        return isinstance(self.values, pd.Categorical)

    @property
    def numbers(self) -> Array:
        """For a category, a number for each level. NaN marks what is missing."""
        if not self.is_category:
            return self.values
        return np.where(self.values.codes < 0, np.nan, self.values.codes)

    def coded(self, rows: Integers) -> tuple[list[str | None], Array]:
        """Its values in these rows, (1, n), or for a category its levels and their indicators."""
        if not self.is_category:
            return [None], self.values[None, rows]
        used = self.values[rows].remove_unused_categories()
        advice = f"If '{self.name}' tells clusters apart, name it with --cluster."
        limits.check(f"levels of '{self.name}'", len(used.categories), limits.COEFFICIENTS, advice)
        limits.check(
            "entries of the design matrix", len(used.categories) * len(rows), limits.VALUES
        )
        return list(used.categories), 1.0 * (used.codes == np.arange(len(used.categories))[:, None])


def adjusted(
    layout: Layout,
    terms: list[tuple[str, str | None]],
    values: list[Array],
    named: Callable[[int], str],
) -> Layout:
    """With each case's values as they would be at the covariates' overall means.

    `terms` and `values` are as in `Covariates`, and a case is `named` by its place among all cells.
    """
    covariates = Covariates(terms, values, layout.values)
    if cause := _unusable(layout, covariates):
        raise refusal(cause, layout.reading)
    fit, origin, unit = least_squares(covariates)
    if (leverage := fit.leverage[0]).max() > MOST_LEVERAGE:
        case = int(leverage.argmax())
        raise refusal(_alone(layout, covariates, case, named(case)), layout.reading)
    exact = np.ptp(fit.residuals, axis=-1) < _EXACT  # from the covariates and the groups
    given = exact & (np.ptp(fit.means, axis=-1) < _EXACT)  # by the covariates alone
    means = np.where(given[:, None], fit.means[:, :1], fit.means)
    corrected = np.repeat(means, fit.sizes, axis=-1) + np.where(exact[:, None], 0, fit.residuals)
    parts = np.split(origin + unit * corrected, np.cumsum(fit.sizes)[:-1], axis=-1)
    varied = ~layout.constant.all(axis=0)
    if (whole := (exact & varied).reshape(len(layout.responses), -1).all(axis=1)).any():
        raise refusal(
            f"The response '{layout.responses[whole.argmax()]}' follows exactly from the "
            "covariates, so nothing of it is left to test. Leave it out of one or the other.",
            layout.reading,
        )
    layout = replace(layout, values=parts, covariates=covariates)
    return _without_baseline(layout, covariates, given & varied)


def least_squares(covariates: Covariates) -> tuple[CovariateFit, Array, Array]:
    """The fit in the layout's order, and the origin and the unit of its columns, (columns, 1)."""
    whole = np.concatenate(covariates.unadjusted, axis=-1)
    origin, unit = np.median(whole, axis=-1, keepdims=True), binary_unit(whole)[:, None]
    samples = [(each - origin) / unit for each in covariates.unadjusted]
    batch = Batch(samples, [], Conventions(0.05, 0), covariates=covariates.design)
    return fit_of(batch), origin, unit


def _unusable(layout: Layout, covariates: Covariates) -> str | None:
    whole = np.concatenate(covariates.values, axis=-1)
    flat = np.ptp(whole, axis=-1) <= _ROUNDING * np.abs(whole).max(axis=-1)
    for name in covariates.names:
        own = [place for place, term in enumerate(covariates.terms) if term[0] == name]
        if flat[own].all():
            return f"The covariate '{name}' is constant in the {layout.case}s used. Leave it out."
        if flat[own].any():
            return _fixed_shares(layout, name)
    n, k, p = sum(layout.sizes), len(layout.sizes), len(covariates.fitted)
    limits.check("slopes of covariates", p, limits.COEFFICIENTS)
    limits.check("entries of the design matrix", (k + p) * n, limits.VALUES)
    if n - k - p < _FEWEST_DF:
        names = quoted_names(covariates.names)
        return (
            f"Adjusting for {names} takes {counted(p, 'slope')}, for which {counted(k, 'group')} "
            f"need {k + p + _FEWEST_DF:,} {layout.case}s in all. There are {n:,}."
        )
    return _dependent(layout, covariates)


def _dependent(layout: Layout, covariates: Covariates) -> str | None:
    """About the first covariate that follows from the groups and from those before it."""
    names = [covariates.terms[place][0] for place in covariates.fitted]
    whole = np.concatenate(covariates.design, axis=-1)
    whole -= whole.mean(axis=-1, keepdims=True)
    whole /= np.linalg.norm(whole, axis=-1, keepdims=True).clip(_DEPENDENT)
    cells = np.split(whole, np.cumsum(layout.sizes)[:-1], axis=-1)
    within = np.concatenate([x - x.mean(axis=-1, keepdims=True) for x in cells], axis=-1)
    left = np.abs(np.diagonal(np.linalg.qr(within.T, mode="r")))
    if left.min() > _DEPENDENT:
        return None
    place = int((left <= _DEPENDENT).argmax())
    name, shares = names[place], np.linalg.lstsq(within[:place].T, within[place])[0]
    others = {names[each]: None for each in np.flatnonzero(np.abs(shares) > _DEPENDENT).tolist()}
    by_groups = np.linalg.norm(whole[place] - shares @ whole[:place]) > 2 * _DEPENDENT
    if culprits := [other for other in others if other != name]:
        return (
            f"The covariate '{name}' is collinear with {quoted_names(culprits)}"
            f"{' and the groups' if by_groups else ''}, so their slopes cannot be told apart. "
            "Leave one of them out."
        )
    if not by_groups:
        return _fixed_shares(layout, name)
    cause = (
        f"The covariate '{name}' is determined by the groups of "
        f"{listed(factor.name for factor in layout.between)}, so its effect cannot be told from "
        "theirs. Leave it out."
    )
    if (name, None) not in covariates.terms:  # it is a category
        cause += " If its levels are clusters within the groups, name it with --cluster."
    return cause


def _fixed_shares(layout: Layout, name: str) -> str:
    """Only the means of clusters can be so."""
    return (
        f"Some levels of the covariate '{name}' have the same share, or equal shares, in every "
        f"{layout.case}. Merge them."
    )


def _alone(layout: Layout, covariates: Covariates, case: int, named: str) -> str:
    """About a case of leverage 1."""
    cause = f"The covariates {listed(covariates.names)} single out {named}"
    whole = np.concatenate(covariates.values, axis=-1)
    lone = [
        place
        for place, values in enumerate(whole)
        if np.ptp(np.delete(values, case)) <= _DEPENDENT * np.ptp(values)
    ]
    if lone:
        name, level = covariates.terms[max(lone, key=lambda place: whole[place, case])]
        cause = f"The covariate '{name}' hardly varies, apart from {named}"
        if level is not None:
            cause = f"Only {named} has the level '{level}' of the covariate '{name}'"
    return (
        f"{cause}. The fit then passes through that {layout.case}, whose variance has no estimate. "
        "Correct the value, merge rare levels, or leave out the covariate; --skip leaves out a row."
    )


def _without_baseline(layout: Layout, covariates: Covariates, given: Flags) -> Layout:
    """A visit that the covariates have `given` exactly is left out, if two others remain."""
    if not given.any():
        return layout
    factor, kept = layout.within[0], ~given.reshape(len(layout.responses), -1).all(axis=0)
    if len(layout.within) > 1 or kept.all() or kept.sum() < 2:
        layout.reading.warnings.append(
            f"The covariates give '{layout.columns[given.argmax()]}' exactly, so the groups cannot "
            "differ there. A baseline that is a covariate is usually left out of the visits."
        )
        return layout
    levels = [factor.levels[each] for each in np.flatnonzero(kept)]
    gone = listed(level for level in factor.levels if level not in levels)
    layout.reading.warnings.append(
        f"The covariates give the values at {factor.name} = {gone} exactly, as a baseline does. "
        "So they count only as covariates, and are left out of the visits."
    )
    orders = ([x for x in order if x in levels] for order in (factor.own_order, factor.seen))
    columns = np.tile(kept, len(layout.responses))
    return replace(
        layout,
        within=[Factor(factor.name, levels, *orders)],
        values=[each[columns] for each in layout.values],
        covariates=replace(covariates, unadjusted=[x[columns] for x in covariates.unadjusted]),
    )
