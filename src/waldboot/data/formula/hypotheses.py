"""Linear hypotheses about coefficients, from text such as 'a = 0, b + 2*c = 1'.

formulaic has a parser for these, which cannot serve: it reads a = b = c as the one equation
a − b + c = 0, refuses 1e-3 and a*-2, and has no names that stand for several coefficients.
"""

import ast
import functools
import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from waldboot.data.columns import tidy_name
from waldboot.data.formula.expressions import NUMBER
from waldboot.data.formula.vocabulary import Spelling, Vocabulary
from waldboot.errors import InputError
from waldboot.methods.arrays import Array
from waldboot.presentation.wording import listed, suggestion

_SIGNS = re.compile(r"[\s,=+\-*/()]")
_NUMBER = re.compile(rf"{NUMBER}(?![\w.`]|\s*:)")
_UNKNOWN = re.compile(r"`[^`]*`|.[^\s,=+\-*/]*")


@dataclass(frozen=True)
class CoefficientHypothesis:
    """matrix·β = values, with shapes (r, p) and (r,). `text` is written from these two."""

    text: str
    matrix: Array
    values: Array


def all_zero(vocabulary: Vocabulary, tested: Sequence[int]) -> CoefficientHypothesis:
    matrix, values = np.eye(len(vocabulary.coefficients))[list(tested)], np.zeros(len(tested))
    return CoefficientHypothesis(
        ", ".join(_equation(row, 0, vocabulary) for row in matrix), matrix, values
    )


def read_hypothesis(text: str, vocabulary: Vocabulary) -> CoefficientHypothesis:
    """A name alone is set to zero, and the name of a term stands for all its coefficients.

    A name with spaces or signs needs no backquotes, unless the text could then be read in two ways.
    """
    if not isinstance(text, str):
        raise InputError("A hypothesis must be text, such as 'a = 0, b = 0'.")
    readings, errors = {}, []
    for strict in (False, True):
        try:
            found = _read(text, vocabulary, strict)
            readings[found.text] = found
        except InputError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    if len(readings) > 1:
        first, second = readings
        raise InputError(
            f"The hypothesis '{text}' may mean {first} or {second}. Put each column's name in "
            "`backquotes`."
        )
    return readings.popitem()[1]


def _read(text: str, vocabulary: Vocabulary, strict: bool) -> CoefficientHypothesis:
    encoded, meanings = _encode(tidy_name(text), vocabulary, strict)
    unit = np.eye(len(vocabulary.coefficients) + 1)  # a linear form ends with its constant

    def form(node: ast.expr) -> Array:
        match node:
            case ast.Constant(int() | float() as number):
                return number * unit[-1:]
            case ast.Name(name):
                return unit[list(meanings[int(name[1:])])]
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                return -form(operand) if isinstance(sign, ast.USub) else form(operand)
            case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
                if len(first := form(left)) != len(second := form(right)):
                    raise SyntaxError
                return first - second if isinstance(sign, ast.Sub) else first + second
            case ast.BinOp(left, ast.Mult(), right):
                for factor, other in itertools.permutations((form(left), form(right))):
                    if not factor[:, :-1].any():
                        return factor[:, -1:] * other
            case ast.BinOp(left, ast.Div(), right):
                if not (divisor := form(right))[:, :-1].any() and divisor.any():
                    return form(left) / divisor[:, -1:]
        raise SyntaxError

    rows = []
    try:
        with np.errstate(over="raise", invalid="raise"):
            for equation in encoded.split(","):
                sides = re.split("==?", equation if "=" in equation else f"{equation} = 0")
                forms = [form(ast.parse(side.strip(), mode="eval").body) for side in sides]
                rows += [left - right for left, right in itertools.pairwise(forms)]
            system = np.concatenate(rows)
            largest = np.abs(system[:, :-1]).max(axis=1, keepdims=True)
            scaled = system / np.where(largest > 0, largest, 1)
    except (OverflowError, FloatingPointError):
        raise InputError(f"The hypothesis '{text}' has a number too large to hold.") from None
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(
            f"The hypothesis '{text}' must be linear equations in the coefficients, such as "
            "'a = 0, b + 2*c = 1'."
        ) from None
    matrix, values = system[:, :-1], 0 - system[:, -1]
    if not largest.all() or np.linalg.matrix_rank(scaled[:, :-1]) < len(matrix):
        raise InputError(f"An equation of '{text}' repeats or contradicts the others, or is empty.")
    return CoefficientHypothesis(_echo(matrix, values, vocabulary), matrix, values)


def _encode(text: str, vocabulary: Vocabulary, strict: bool) -> tuple[str, list[Sequence[int]]]:
    """Put placeholders for the names. The longest wins, and letter case counts if it has to."""
    spellings = list(vocabulary.spellings(strict))
    encoded, meanings, at = "", list[Sequence[int]](), 0
    while at < len(text):
        number = _NUMBER.match(text, at)
        end, found = max(
            (_longest(text, at, spellings, flags) for flags in (re.NOFLAG, re.IGNORECASE)),
            key=lambda match: match[0],
        )
        if number and number.end() >= end:
            encoded, at = f"{encoded} {float(number[0])!r} ".replace("inf", "1e999"), number.end()
        elif found:
            encoded, at = f"{encoded} c{len(meanings)} ", end
            meanings.append(found)
        elif _SIGNS.match(text, at):
            encoded, at = encoded + text[at], at + 1
        else:
            name = _UNKNOWN.findall(text[at:])[0].strip("`")
            known = dict.fromkeys(
                map(vocabulary.label, [*vocabulary.terms, *vocabulary.coefficients])
            )
            hint = suggestion(name, known) or f"The coefficients are {listed(known)}."
            raise InputError(f"The hypothesis names '{name}', which is not a coefficient. {hint}")
    return encoded, meanings


def _longest(
    text: str, at: int, spellings: Sequence[Spelling], flags: re.RegexFlag
) -> tuple[int, Sequence[int]]:
    """Where the best name from `at` ends, and its coefficients: none if two names are as good."""
    if text[at].isspace():
        return at, ()
    found: dict[tuple[int, int], set[tuple[int, ...]]] = {}
    for pattern, rank, coefficients in spellings:
        if match := _compiled(pattern, flags).match(text, at):
            found.setdefault((match.end(), -rank), set()).add(tuple(coefficients))
    if not found or len(found[best := max(found)]) > 1:
        return at, ()
    return best[0], found[best].pop()


@functools.lru_cache(maxsize=8192)
def _compiled(pattern: str, flags: re.RegexFlag) -> re.Pattern[str]:
    return re.compile(rf"{pattern}(?![\w.\[:`])", flags)


def _echo(matrix: Array, values: Array, vocabulary: Vocabulary) -> str:
    """Rows that set all the coefficients of a term to zero are written with the term's name."""
    unit, equations, row = np.eye(matrix.shape[1]), [], 0
    while row < len(matrix):
        for term, columns in vocabulary.terms.items():
            rows = slice(row, row + len(columns))
            whole = len(columns) > 1 and np.array_equal(matrix[rows], unit[list(columns)])
            if whole and not values[rows].any():
                equations.append(f"{vocabulary.written(term)} = 0")
                row = rows.stop
                break
        else:
            equations.append(_equation(matrix[row], values[row], vocabulary))
            row += 1
    return ", ".join(equations)


def _equation(weights: Array, value: float, vocabulary: Vocabulary) -> str:
    """With the positive terms first, and each number in its shortest exact form."""
    left = ""
    for column in sorted(np.flatnonzero(weights).tolist(), key=lambda each: weights[each] < 0):
        weight = weights[column]
        plus, minus = (" + ", " - ") if left else ("", "-")
        sign = minus if weight < 0 else plus
        factor = "" if abs(weight) == 1 else f"{_number(abs(weight))}*"
        left += sign + factor + vocabulary.written(vocabulary.coefficients[column])
    return f"{left} = {_number(value)}"


def _number(value: float) -> str:
    return repr(float(value) + 0).removesuffix(".0")  # adding 0 turns −0 into 0
