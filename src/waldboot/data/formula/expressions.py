"""Arithmetic on columns, such as log(`body mass`) − 2·x.

Names are replaced by placeholders before anything is parsed, and the syntax tree is walked here.
So neither a column's name nor a formula is ever run as Python.
"""

import ast
import contextlib
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from waldboot.data import dates
from waldboot.data.columns import Columns, in_formula
from waldboot.errors import InputError
from waldboot.methods.arrays import Array

Values = Any  # an array of numbers or a pandas Categorical, with one entry for each row

NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_TOKEN = re.compile(
    rf"`(?P<quoted>[^`]*)`|{NUMBER}(?![\w.])|(?P<function>\w[\w.]*)(?=\s*\()|(?P<name>\w[\w.]*)"
)
_FUNCTIONS: dict[str, Callable[[Array], Array]] = {
    "I": np.positive,
    "abs": np.abs,
    "days": np.positive,  # of a column of dates, which `evaluate` reads
    "exp": np.exp,
    "log": np.log,
    "log10": np.log10,
    "log1p": np.log1p,
    "log2": np.log2,
    "sqrt": np.sqrt,
}
_CATEGORICAL = ("C", "factor")
_OPERATORS: dict[type, Callable[..., Array]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.UAdd: np.positive,
    ast.USub: np.negative,
}


class Expressions:
    """The columns that some expressions name, and the placeholders that stand for them."""

    def __init__(self, data: Columns) -> None:
        self.columns: list[str] = []
        self._resolve = data.resolve

    def placeholder(self, column: str) -> str:
        column = self._resolve(column)
        if column not in self.columns:
            self.columns.append(column)
        return f"v{self.columns.index(column)}"

    def encode(self, text: str) -> str:
        def replace(token: re.Match[str]) -> str:
            if (function := token["function"]) is not None:
                function = re.sub(r"^(np|numpy|as)\.", "", function)
                if function not in (known := (*_FUNCTIONS, *_CATEGORICAL)):
                    raise InputError(
                        f"'{function}' is not among the functions {', '.join(known)}. If it is "
                        "part of a column's name, put the name in `backquotes`."
                    )
                return function
            column = token["name"] if token["quoted"] is None else token["quoted"]
            return token[0] if column is None else self.placeholder(column)

        encoded = _TOKEN.sub(replace, " ".join(text.splitlines()))
        if stray := re.search(r"[^\w\s.+\-*/^:(){}~]", encoded):
            raise InputError(
                f"'{stray[0]}' has no meaning in '{text}'. If it is part of a column's name, put "
                "the name in `backquotes`."
            )
        return encoded.replace("^", "**").replace("{", "I(").replace("}", ")")

    def decode(self, encoded: str) -> str:
        text = re.sub(r"\s*\*\*\s*", "**", encoded.strip())
        return re.sub(r"\bv(\d+)\b", lambda match: self.columns[int(match[1])], text)

    def columns_in(self, encoded: str) -> list[str]:
        return list(map(self.decode, re.findall(r"\bv\d+\b", encoded)))

    def numeric_columns(self, encoded: str) -> list[str]:
        """Those whose own numbers an expression uses."""
        return self.columns_in(re.sub(r"days\s*\(\s*v\d+\s*\)", "", encoded))

    def parse(self, encoded: str) -> ast.expr:
        try:
            return ast.parse(encoded.strip(), mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise self.not_understood(encoded) from None

    def not_understood(self, encoded: str) -> InputError:
        return InputError(
            f"Cannot make sense of '{self.decode(encoded)}'. A column's name with spaces or signs "
            "in it goes in `backquotes`."
        )

    def values(self, encoded: str, data: Columns) -> Values:
        """Levels for a column of text and for C(column), and otherwise numbers."""
        match self.parse(encoded):
            case ast.Name(name) if not data.is_numeric(column := self.decode(name)):
                if data.holds_times(column):
                    raise InputError(
                        f"The column '{column}' holds times or dates. Make them numbers, as "
                        f"days({in_formula(column)}) does, or write C({in_formula(column)}) for a "
                        "factor."
                    )
                return data.levels(column)
            case ast.Call(ast.Name(function), [ast.Name(name)], []) if function in _CATEGORICAL:
                return data.levels(self.decode(name))
        return self.numbers(encoded, data)

    def numbers(self, encoded: str, data: Columns) -> Array:
        """NaN marks the rows in which a column is missing, and nothing else."""
        missing = np.zeros(len(data), dtype=bool)

        def evaluate(node: ast.expr) -> Array:
            match node:
                case ast.Constant(int() | float() as number):
                    return np.full(len(data), float(number))
                case ast.Name(name):
                    column = data.numbers(self.decode(name))
                    missing[np.isnan(column)] = True
                    return column
                case ast.Call(ast.Name("days"), [ast.Name(name)], []):
                    column = _days(self.decode(name), data)
                    missing[np.isnan(column)] = True
                    return column
                case ast.UnaryOp(operator, operand) if type(operator) in _OPERATORS:
                    return _OPERATORS[type(operator)](evaluate(operand))
                case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
                    return _OPERATORS[type(operator)](evaluate(left), evaluate(right))
                case ast.Call(ast.Name(function), [argument], []) if function in _FUNCTIONS:
                    return _FUNCTIONS[function](evaluate(argument))
            raise self.not_understood(encoded)

        with np.errstate(all="ignore"):
            try:
                result = evaluate(self.parse(encoded))
            except (OverflowError, RecursionError):
                raise self.not_understood(encoded) from None
        if (undefined := ~np.isfinite(result) & ~missing).any():
            row = data.row_label(int(undefined.argmax()))
            raise InputError(f"'{self.decode(encoded)}' has no finite value in row {row}.")
        return np.where(missing, np.nan, result)


def _days(name: str, data: Columns) -> Array:
    """Since the start of 1970."""
    cells = data.text(name)
    if data.is_numeric(name):
        cells = pa.array(data.numbers(name), from_pandas=True).cast(pa.string())
    readings = dates.readings_in_days(cells)
    if len(readings) != 1:
        cause = "may put the day or the month first" if readings else "are not all in a known form"
        raise InputError(f"The dates of '{name}' {cause}. Write them as in 2021-03-28.")
    return readings[0]


def response_values(responses: Sequence[str], data: Columns) -> tuple[Array, list[str]]:
    """Each is a column by its name, or else an expression. Also the columns that they use."""
    expressions, encoded = Expressions(data), {}
    for response in responses:
        if response not in data and re.search(r"[-+*/^(`]", response):
            with contextlib.suppress(InputError):
                code = expressions.encode(response)
                if all(column in data for column in expressions.columns_in(code)):
                    encoded[response] = code
    plain = [response for response in responses if response not in encoded]
    values = data.matrix(plain)
    if not encoded:
        return values, plain
    found = dict(zip(plain, values, strict=True))
    found |= {response: expressions.numbers(code, data) for response, code in encoded.items()}
    used = plain + expressions.numeric_columns(" ".join(encoded.values()))
    return np.array([found[response] for response in responses]), used
