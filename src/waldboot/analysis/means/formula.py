"""A formula of responses and the effects of factors, and the layout that it makes of a table."""

import ast
import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from waldboot.analysis.means import pseudoreplication
from waldboot.analysis.means.layout import Layout, divide, read_factors
from waldboot.analysis.means.side_columns import SideColumns
from waldboot.data.columns import Columns
from waldboot.data.formula.expressions import Expressions
from waldboot.data.formula.model import split_formula
from waldboot.data.formula.terms import read_terms
from waldboot.errors import InputError
from waldboot.methods.arrays import Array

_FROM_R = {
    "cbind": "Join the responses with +, as in 'y1 + y2 ~ a*b'.",
    "Error": "Leave out Error(…), and give `repeated` the subject and the within-subject factors.",
}


@dataclass(frozen=True)
class Formula:
    """`sides` are the responses, as `expressions` encodes them. An effect lists its factors."""

    text: str
    expressions: Expressions
    sides: list[str]
    effects: list[tuple[str, ...]]

    @property
    def factors(self) -> list[str]:
        return list(dict.fromkeys(name for effect in self.effects for name in effect))

    @property
    def responses(self) -> list[str]:
        return list(map(self.expressions.decode, self.sides))

    @property
    def measured(self) -> list[str]:
        """The names that the responses are made of."""
        return list(dict.fromkeys(self.expressions.columns_in(" ".join(self.sides))))

    def values(self, columns: Columns) -> Array:
        """Of the responses, (responses, rows), with NaN for what is missing."""
        values = np.array([self.expressions.numbers(side, columns) for side in self.sides])
        if (empty := np.isnan(values).all(axis=1)).any():
            raise InputError(f"The column '{self.responses[empty.argmax()]}' has no values.")
        return values

    def numeric_columns(self) -> list[str]:
        return self.expressions.numeric_columns(" ".join(self.sides))


def read_formula(
    text: str, columns: Columns, subject: Collection[str] = (), beside: Collection[str] = ()
) -> Formula:
    """Every name on the right is a factor, even if it holds numbers.

    A dot stands for all the other columns, apart from the `subject` and those `beside` them.
    """
    if not isinstance(text, str):
        raise InputError("The formula must be a text such as 'y ~ a*b'.")
    if columns.options.wide:
        raise InputError("These data were read with a column for each group. Leave out wide=True.")
    if habit := re.search(r"\b(cbind|Error)\s*\(", re.sub("`[^`]*`", "", text)):
        raise InputError(f"Cannot make sense of '{text}'. {_FROM_R[habit[1]]}")
    expressions = Expressions(columns)
    sides, right = split_formula(text, expressions)
    if "/" in right:
        raise InputError(f"'{text}' nests one factor in another, but the factors must be crossed.")
    measured = expressions.columns_in(" ".join(sides))
    others = [name for name in columns.names if name not in (*measured, *subject, *beside)]
    effects = {
        frozenset(names): tuple(dict.fromkeys(names))
        for term in read_terms(right, others, expressions)
        if (names := [_factor(each, expressions) for each in term])
    }
    formula = Formula(text, expressions, sides, list(effects.values()))
    if not effects:
        raise InputError(f"The formula '{text}' names no factor on the right of '~'.")
    if numbers := [side for side in sides if not expressions.columns_in(side)]:
        raise InputError(f"'{numbers[0]}' is a number. If it names a column, write `{numbers[0]}`.")
    if twice := [name for name in formula.responses if formula.responses.count(name) > 1]:
        raise InputError(f"The response '{twice[0]}' is named twice.")
    if both := [name for name in measured if name in (*formula.factors, *subject)]:
        raise InputError(f"The column '{both[0]}' cannot be a response and also label the rows.")
    return formula


def read_crossed(side: SideColumns, formula: Formula) -> Layout:
    """A table with one row for each case."""
    columns = side.columns
    side.refuse_other_roles(formula.responses, formula.factors)
    columns.require([*formula.measured, *formula.factors])
    factors, cells = read_factors(columns, formula.factors)
    values = formula.values(columns)
    used = ~np.isnan(values).any(axis=0) & (cells >= 0) & side.complete
    reading = side.review(used, formula.numeric_columns(), formula.factors)
    parts = divide(
        columns, factors, cells[used], values[:, None, used], cells[~used], "row", reading
    )
    rows = int(used.sum())
    layout = Layout(factors, [], formula.responses, parts, rows, len(columns) - rows, reading)
    cells = np.where(used, cells, -1)
    return side.applied(pseudoreplication.flagged(layout, side, cells, formula.measured), cells)


def _factor(encoded: str, expressions: Expressions) -> str:
    match expressions.parse(encoded):
        case ast.Name(name) | ast.Call(ast.Name("C" | "factor"), [ast.Name(name)], []):
            return expressions.decode(name)
    raise InputError(
        f"'{expressions.decode(encoded)}' is not a factor. Each name on the right of '~' divides "
        "the rows into levels. To adjust for a number, name it with --covariates; regress and mlm "
        "take numeric predictors."
    )
