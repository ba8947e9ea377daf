"""The terms on the right of a formula. formulaic expands them, once names are placeholders."""

import ast
import re
from collections.abc import Sequence

from formulaic import Formula
from formulaic.errors import FormulaicError

from waldboot.data import limits
from waldboot.data.formula.expressions import NUMBER, Expressions
from waldboot.errors import InputError

Term = tuple[str, ...]
"""The encoded factors of an interaction, or one factor. The intercept has none."""

_DOT = re.compile(r"(?<![\w.])\.(?!\d)")
_BRACKET_OR_POWER = re.compile(rf"\w*\(|\)|(?:\bv\d+\s*)?\*\*\s*-?{NUMBER}")
_FACTOR = r"\s*(v\d+|\w+\([^()]*\))\s*"
_SUM_OF_FACTORS = re.compile(rf"\({_FACTOR}(\+{_FACTOR})+\)")
_MOST_CROSSED = 12
_MOST_PRODUCTS = 1_000_000  # which formulaic forms before it drops those that are alike


def read_terms(right: str, others: Sequence[str], expressions: Expressions) -> list[Term]:
    """`others` are the columns that a dot stands for."""
    every = ""
    if _DOT.search(right):
        limits.check("predictors", len(others), limits.COEFFICIENTS)
        every = f"({' + '.join(map(expressions.placeholder, others)) or 1})"
    for summand in right.split("+"):
        limits.check("crossings in a term", summand.replace("**", "").count("*"), _MOST_CROSSED)
    try:
        written = _DOT.sub(every, _with_powers(_DOT.sub("(.)", right)))
        _check_expansion(written)
        parsed = list(Formula(written))
    except InputError:
        raise
    except (FormulaicError, SyntaxError, ValueError, TypeError, RecursionError, AttributeError):
        raise expressions.not_understood(right) from None
    if not parsed:
        raise InputError("The formula has no terms on the right of '~'.")
    limits.check("terms", len(parsed), limits.COEFFICIENTS)
    return [() if term == "1" else tuple(each.expr for each in term.factors) for term in parsed]


def _check_expansion(right: str) -> None:
    """Bound the work of expanding products and powers of sums, before formulaic does it."""

    def count(node: ast.expr) -> int:
        summands = 0
        while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
            summands += count(node.right)
            node = node.left
        match node:
            case ast.BinOp(left, ast.Pow(), ast.Constant(int() as power)):
                limits.check("crossings in a term", min(power, 1e9), _MOST_CROSSED)
                found = count(left) ** power
            case ast.BinOp(left, ast.MatMult(), other):
                found = count(left) * count(other)
            case ast.BinOp(left, ast.Div(), other):
                found = count(left) + count(other)
            case ast.BinOp(left, _, other):
                found = (count(left) + 1) * (count(other) + 1) - 1
            case ast.UnaryOp(_, operand):
                found = count(operand)
            case _:
                found = 1
        limits.check("products of terms", min(found, 1e18), _MOST_PRODUCTS, "Cross fewer columns.")
        return summands + found

    count(ast.parse(right.replace(":", "@").strip(), mode="eval").body)


def _with_powers(right: str) -> str:
    """Wrap each power in I(), unless its base is a sum of factors, which it crosses.

    A formula would read x^2 as x crossed with itself, which is x. Its author means the square.
    """
    opened: list[re.Match[str]] = []
    base = 0
    for token in _BRACKET_OR_POWER.finditer(right):
        if token[0].endswith("("):
            opened.append(token)
        elif token[0] == ")":
            base = opened.pop().start() if opened else 0
        elif all(each[0] == "(" for each in opened):  # within a function it is arithmetic already
            start = token.start() if token[0].startswith("v") else base
            if not _is_crossed(right[start : token.start()].strip()):
                return _with_powers(
                    f"{right[:start]}I({right[start : token.end()]}){right[token.end() :]}"
                )
    return right


def _is_crossed(base: str) -> bool:
    """Whether it is a sum of factors in brackets, or has the dot that stands for such a sum."""
    if not base.startswith("("):
        return False
    return bool(_DOT.search(base) or _SUM_OF_FACTORS.fullmatch(base)) or _is_crossed(base[1:-1])
