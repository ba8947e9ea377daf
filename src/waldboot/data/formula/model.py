"""From a formula and data to the responses and design matrix of a linear model."""

import ast
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from waldboot.data.account import Reading, explained, refusal
from waldboot.data.columns import Columns, in_formula
from waldboot.data.formula.coding import Coding
from waldboot.data.formula.expressions import Expressions, Values
from waldboot.data.formula.terms import read_terms
from waldboot.data.review import review
from waldboot.data.sources import Data, as_columns, as_frame, check_paired
from waldboot.errors import InputError
from waldboot.methods.arrays import Array, Integers
from waldboot.presentation.wording import listed


@dataclass(frozen=True)
class Model:
    """The complete rows of a linear model. Shapes: responses (m, n), predictors (p, n)."""

    formula: str
    responses: Array
    names: list[str]
    predictors: Array
    has_intercept: bool
    rows: Integers
    data: Columns
    reading: Reading
    coding: Coding
    _expressions: Expressions
    _sides: list[str]

    @property
    def response_names(self) -> list[str]:
        return list(map(self._expressions.decode, self._sides))

    @property
    def dropped(self) -> int:
        return len(self.data) - len(self.rows)

    def row_labels(self, cases: Any) -> list[Any]:
        return [self.data.row_label(row) for row in self.rows[cases]]

    def responses_of(self, new: Columns) -> Array | None:
        """None if the new cases lack a column for them."""
        if not all(name in new for name in self._expressions.columns_in(" ".join(self._sides))):
            return None
        return np.array([self._expressions.numbers(side, new) for side in self._sides])


def read_model(formula: str | ArrayLike, source: Data) -> Model:
    """Each term on the left of `~` is a response, and `.` on the right is every other column.

    In place of a formula there may be the responses themselves, to be fitted to all the columns.
    """
    if not isinstance(formula, str):
        return read_model(*_joined(formula, source))
    data = as_columns(source)
    expressions = Expressions(data)
    sides, right = split_formula(formula, expressions)
    others = [name for name in data.names if name not in expressions.columns_in(" ".join(sides))]
    terms = read_terms(right, others, expressions)
    data.require(expressions.columns)

    responses = np.array([expressions.numbers(side, data) for side in sides])
    values = {factor: expressions.values(factor, data) for term in terms for factor in term}
    complete = ~np.any([*np.isnan(responses), *map(pd.isna, values.values())], axis=0)
    if not len(rows := np.flatnonzero(complete)):
        counts = {name: data.text(name).null_count for name in expressions.columns}
        holes = [f"{count:,} in '{name}'" for name, count in counts.items() if count]
        missing = f" The missing values are {listed(holes)}." if holes else ""
        raise refusal(f"No row has all the columns of '{formula}'.{missing}", data.reading)
    values = {factor: each[complete] for factor, each in values.items()}
    reading = _review(data, rows, expressions, sides, values)
    with explained(reading):
        coding = Coding(expressions, terms, values, len(rows))
    return Model(
        formula=formula,
        responses=responses[:, complete],
        names=coding.names,
        predictors=coding.matrix(values, len(rows)),
        has_intercept=() in terms,
        rows=rows,
        data=data,
        reading=reading,
        coding=coding,
        _expressions=expressions,
        _sides=sides,
    )


def split_formula(formula: str, expressions: Expressions) -> tuple[list[str], str]:
    """Each response, and all that is on the right of `~`, with placeholders for the names."""
    left, tilde, right = expressions.encode(formula).partition("~")
    if not (tilde and left.strip() and right.strip()) or "~" in right:
        raise InputError(f"The formula '{formula}' needs the form 'y ~ a + b'.")
    return [ast.unparse(node) for node in _summands(expressions.parse(left))], right


def _review(
    data: Columns,
    rows: Integers,
    expressions: Expressions,
    sides: list[str],
    values: dict[str, Values],
) -> Reading:
    coded = [factor for factor, each in values.items() if isinstance(each, pd.Categorical)]
    numeric = [*sides, *(factor for factor in values if factor not in coded)]
    return review(
        data,
        rows,
        numbers=expressions.numeric_columns(" ".join(numeric)),
        labels=expressions.columns_in(" ".join(each for each in coded if "(" in each)),
        factors=expressions.columns_in(" ".join(each for each in coded if "(" not in each)),
    )


def _joined(responses: ArrayLike, predictors: Data) -> tuple[str, Columns]:
    """A formula and one table, for responses that were given apart from their predictors."""
    source = as_columns(predictors)
    y = as_frame(responses, "y")
    check_paired(responses, predictors, "responses", len(y), len(source))
    left = " + ".join(in_formula(str(name)) for name in y.columns)
    return f"{left} ~ .", source.beside(y)


def _summands(node: ast.expr) -> list[ast.expr]:
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add):
        return [*_summands(node.left), node.right]
    return [node]
