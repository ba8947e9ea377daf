"""Linear hypotheses about coefficients, from text such as 'a = 0, b + 2*c = 1'."""

import ast
import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from waldboot.data.columns import tidy_name
from waldboot.data.formula.expressions import NUMBER
from waldboot.errors import InputError
from waldboot.methods.arrays import Array
from waldboot.presentation.wording import listed, suggestion


@dataclass(frozen=True)
class Hypothesis:
    """matrix·β = values, with shapes (r, p) and (r,)."""

    text: str
    matrix: Array
    values: Array


def all_zero(names: Sequence[str], tested: Sequence[int]) -> Hypothesis:
    text = ", ".join(f"{names[index]} = 0" for index in tested)
    return Hypothesis(text, np.eye(len(names))[list(tested)], np.zeros(len(tested)))


def read_hypothesis(
    text: str, names: Sequence[str], terms: Mapping[str, Sequence[int]]
) -> Hypothesis:
    """A name alone is set to zero, and the name of a term stands for all its coefficients."""
    if not isinstance(text, str):
        raise InputError("A hypothesis must be text, such as 'a = 0, b = 0'.")
    known = {**terms, **{name: [index] for index, name in enumerate(names)}}
    aliases = {alias: found for name, found in terms.items() for alias in _spellings(name)}
    encoded, meanings = _encode(text, aliases | known)
    unit = np.eye(len(names) + 1)  # a linear form is its coefficients, and then its constant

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
        for equation in encoded.split(","):
            sides = re.split("==?", equation if "=" in equation else f"{equation} = 0")
            forms = [form(ast.parse(side.strip(), mode="eval").body) for side in sides]
            rows += [left - right for left, right in itertools.pairwise(forms)]
    except (SyntaxError, ValueError, OverflowError, FloatingPointError):
        raise InputError(
            f"The hypothesis '{text}' must be linear equations in the coefficients, such as "
            "'a = 0, b + 2*c = 1'."
        ) from None
    system = np.concatenate(rows)
    if not np.isfinite(system).all():
        raise InputError(f"The hypothesis '{text}' has a number that is too large to hold.")
    matrix, largest = system[:, :-1], np.abs(system[:, :-1]).max(axis=1, keepdims=True)
    if not largest.all() or np.linalg.matrix_rank(matrix / largest) < len(matrix):
        raise InputError(f"An equation of '{text}' repeats or contradicts the others, or is empty.")
    parts = zip(_split(text, encoded.count(",") + 1), encoded.split(","), strict=False)
    echoed = ", ".join(part.strip() + " = 0" * ("=" not in coded) for part, coded in parts)
    return Hypothesis(echoed, matrix, 0 - system[:, -1])


def _split(text: str, equations: int) -> list[str]:
    """Into its equations, unless a name has a comma in it too."""
    return text.split(",") if text.count(",") == equations - 1 else [text]


def _spellings(term: str) -> list[str]:
    """Other ways to write a term: b:a for a:b, a^2 for I(a**2), and a for C(a)."""
    return [
        ":".join(reversed(term.split(":"))),
        re.sub(r"^(?:I\((.*\*\*.*)\)|C\((.*)\))$", r"\1\2", term),
    ]


def _encode(text: str, known: Mapping[str, Sequence[int]]) -> tuple[str, list[Sequence[int]]]:
    """Put placeholders for the names, matched longest first and whatever their spacing."""
    meanings: list[Sequence[int]] = []
    names = sorted(known, key=len, reverse=True)
    letters = (map(re.escape, name.replace(" ", "")) for name in names)
    spaced = (r"[\s`]*".join(each).replace(r"\*[\s`]*\*", r"(?:\*\*|\^)") for each in letters)
    number = rf"{NUMBER}(?![\w.`]|\s*:)"
    name = "`?(?:" + "|".join(f"({pattern})" for pattern in spaced) + r")`?(?![\w.\[:])"
    unknown = r"`[^`]*`|[^\s,=+\-*/()][^\s,=+\-*/]*"
    token = rf"(?<![\w.])(?:{number}|{name})|({unknown})"

    def replace(match: re.Match[str]) -> str:
        if match.lastindex is None:
            return match[0]
        if match.lastindex > len(names):
            name = match[0].strip("`")
            hint = suggestion(name, known) or f"The coefficients are {listed(known)}."
            raise InputError(f"The hypothesis names '{name}', which is not a coefficient. {hint}")
        meanings.append(known[names[match.lastindex - 1]])
        return f"c{len(meanings) - 1}"

    return re.sub(token, replace, tidy_name(text)), meanings
