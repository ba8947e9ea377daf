"""From a formula to its responses and design matrix.

formulaic expands the terms and codes the factors. It is handed only finished columns to look up.
"""

import ast
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from formulaic import Formula, SimpleFormula
from formulaic.errors import FormulaicError
from formulaic.parser.types import Factor, Term
from numpy.typing import ArrayLike

from waldboot.analysis import limits
from waldboot.analysis.inputs.columns import Columns
from waldboot.analysis.inputs.expressions import NUMBER, Expressions, Values
from waldboot.analysis.inputs.sources import Data, as_columns, as_frame
from waldboot.errors import InputError
from waldboot.methods.arrays import Array, Integers

INTERCEPT = "Intercept"
# A formula reads x^2 as x crossed with itself, which is x. Its author means the square.
_POWER = re.compile(rf"((?:\b\w+\([^()]*\))|\bv\d+)\s*\*\*\s*(-?{NUMBER})")


@dataclass(frozen=True)
class Model:
    """The complete rows of a linear model. Shapes: responses (m, n), predictors (p, n)."""

    formula: str
    response_names: list[str]
    responses: Array
    names: list[str]
    predictors: Array
    terms: dict[str, list[int]]
    rows: Integers
    data: Columns
    coding: "_Coding"

    @property
    def has_intercept(self) -> bool:
        return self.coding.terms[0] == "1"

    @property
    def dropped(self) -> int:
        return len(self.data) - len(self.rows)

    def row_labels(self, cases: Any) -> list[Any]:
        return [self.data.row_label(row) for row in self.rows[cases]]


def read_model(formula: str | ArrayLike, source: Data) -> Model:
    """Each term on the left of `~` is a response, and `.` on the right is every other column.

    In place of a formula there may be the responses themselves, to be fitted to all the columns.
    """
    if not isinstance(formula, str):
        return read_model(*_joined(as_frame(formula, "y"), as_frame(source, "x")))
    data = as_columns(source)
    expressions = Expressions()
    left, tilde, right = expressions.encode(formula).partition("~")
    if not (tilde and left.strip() and right.strip()) or "~" in right:
        raise InputError(f"The formula '{formula}' needs the form 'y ~ a + b'.")
    sides = [ast.unparse(node) for node in _summands(expressions.parse(left))]
    coding = _Coding(expressions, sides, _terms(right, left, expressions, data))
    responses = coding.responses(data)
    values = coding.evaluate(data)
    complete = ~np.any([*np.isnan(responses), *map(pd.isna, values.values())], axis=0)
    if not complete.any():
        raise InputError(f"No row has all the columns of '{formula}'.")
    matrix = coding.learn({name: each[complete] for name, each in values.items()}, complete.sum())
    return Model(
        formula=formula,
        response_names=list(map(expressions.decode, sides)),
        responses=responses[:, complete],
        names=[str(name) for name in coding.spec.column_names],
        predictors=matrix,
        terms={
            _label(term): list(found) for term, found in coding.spec.term_indices.items() if found
        },
        rows=np.flatnonzero(complete),
        data=data,
        coding=coding,
    )


def _joined(responses: pd.DataFrame, predictors: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    if len(responses) != len(predictors):
        raise InputError(
            f"There are {len(responses):,} responses for {len(predictors):,} rows of predictors."
        )
    left = " + ".join(
        name if name.isidentifier() else f"`{name}`" for name in map(str, responses.columns)
    )
    return f"{left} ~ .", pd.concat([responses.set_axis(predictors.index), predictors], axis=1)


def _label(term: Term) -> str:
    return INTERCEPT if term == "1" else ":".join(factor.expr for factor in term.factors)


def _summands(node: ast.expr) -> list[ast.expr]:
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add):
        return [*_summands(node.left), node.right]
    return [node]


def _terms(right: str, left: str, expressions: Expressions, data: Columns) -> list[Term]:
    responses = {expressions.decode(name) for name in re.findall(r"\bv\d+\b", left)}
    others = [name for name in data.names if name not in responses]
    if re.search(dot := r"(?<![\w.])\.(?!\d)", right):
        limits.check("predictors", len(others), limits.COEFFICIENTS)
        right = re.sub(dot, f"({' + '.join(map(expressions.placeholder, others)) or 1})", right)
    written = right
    if len(re.findall(r"(?<!\*)\*(?!\*)", max(right.split("+"), key=len))) > 12:
        raise InputError("The formula crosses too many terms.")
    try:
        terms = list(Formula(_POWER.sub(_power, right)))
    except (FormulaicError, SyntaxError, ValueError, TypeError):
        raise expressions.not_understood(written) from None
    if not terms:
        raise InputError("The formula has no terms on the right of '~'.")
    limits.check("terms", len(terms), limits.COEFFICIENTS)
    return terms


def _power(match: re.Match[str]) -> str:
    """Wrap a power in I(), unless it is inside a function already."""
    inside: list[bool] = []
    for bracket in re.findall(r"\w?\(|\)", match.string[: match.start()]):
        inside = inside[:-1] if bracket == ")" else [*inside, len(bracket) > 1]
    return match[0] if any(inside) else f"I({match[0]})"


class _Coding:
    """Turns rows of data into rows of the design matrix, in the same way for new data."""

    spec: Any

    def __init__(
        self, expressions: Expressions, responses: Sequence[str], terms: Sequence[Term]
    ) -> None:
        self._responses = responses
        self.terms = terms
        self._expressions = expressions
        self._levels: dict[str, list[str]] = {}
        self._factors = {
            factor.expr: expressions.decode(factor.expr)
            for term in terms
            if term != "1"
            for factor in term.factors
        }

    def has_responses(self, data: Columns) -> bool:
        named = re.findall(r"\bv\d+\b", " ".join(self._responses))
        return all(self._expressions.decode(name) in data for name in named)

    def responses(self, data: Columns) -> Array:
        return np.array([self._expressions.numbers(each, data) for each in self._responses])

    def evaluate(self, data: Columns) -> dict[str, Values]:
        return {name: self._expressions.values(code, data) for code, name in self._factors.items()}

    def learn(self, values: dict[str, Values], rows: int) -> Array:
        for name, each in values.items():
            if isinstance(each, pd.Categorical):
                values[name] = each = each.remove_unused_categories()
                self._levels[name] = list(each.categories)
                limits.check(f"levels of '{name}'", len(each.categories), limits.COEFFICIENTS)
                if len(each.categories) < 2:
                    raise InputError(f"'{name}' is constant: its only level is '{each[0]}'.")
        looked_up = [
            term
            if term == "1"
            else Term(Factor(self._factors[f.expr], eval_method="lookup") for f in term.factors)
            for term in self.terms
        ]
        formula = SimpleFormula(looked_up)
        self.spec = formula.get_model_matrix(self._frame(values, rows).iloc[:1]).model_spec
        width = len(self.spec.column_names)
        limits.check("coefficients", width, limits.COEFFICIENTS)
        limits.check("entries of the design matrix", width * rows, limits.VALUES)
        return self._matrix(values, rows)

    def predictors(self, data: Columns) -> Array:
        """The design matrix of new cases, (p, rows). Every row must be complete."""
        values = {}
        for code, name in self._factors.items():
            if name in self._levels:
                [column] = re.findall(r"v\d+", code)
                values[name] = self._known_levels(name, self._expressions.decode(column), data)
            else:
                values[name] = self._expressions.numbers(code, data)
            if (missing := pd.isna(values[name])).any():
                raise InputError(
                    f"{data.place(name, int(missing.argmax()))}: the value is missing."
                )
        return self._matrix(values, len(data))

    def _known_levels(self, name: str, column: str, data: Columns) -> Values:
        labels = data.labels(column)
        for level in labels.categories:
            if level not in self._levels[name]:
                place = data.place(column, int((labels == level).argmax()))
                raise InputError(f"{place}: the model was fitted without the level '{level}'.")
        return labels.set_categories(self._levels[name])

    def _frame(self, values: dict[str, Values], rows: int) -> pd.DataFrame:
        return pd.DataFrame(values, index=pd.RangeIndex(rows))

    def _matrix(self, values: dict[str, Values], rows: int) -> Array:
        with np.errstate(over="ignore", invalid="ignore"):
            matrix = self.spec.get_model_matrix(self._frame(values, rows), output="numpy")
        if not np.isfinite(matrix).all():
            raise InputError("An interaction is too large to hold. Rescale its columns.")
        return np.ascontiguousarray(np.asarray(matrix, dtype=np.float64).T)
