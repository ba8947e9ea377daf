"""The terms on the right of a formula. formulaic expands them, once names are placeholders."""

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


def read_terms(right: str, others: Sequence[str], expressions: Expressions) -> list[Term]:
    """`others` are the columns that a dot stands for."""
    if _DOT.search(right):
        limits.check("predictors", len(others), limits.COEFFICIENTS)
        right = _DOT.sub(f"({' + '.join(map(expressions.placeholder, others)) or 1})", right)
    for summand in right.split("+"):
        limits.check("crossings in a term", summand.replace("**", "").count("*"), _MOST_CROSSED)
    try:
        parsed = list(Formula(_with_powers(right)))
    except (FormulaicError, SyntaxError, ValueError, TypeError):
        raise expressions.not_understood(right) from None
    if not parsed:
        raise InputError("The formula has no terms on the right of '~'.")
    limits.check("terms", len(parsed), limits.COEFFICIENTS)
    return [() if term == "1" else tuple(each.expr for each in term.factors) for term in parsed]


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
            if not _SUM_OF_FACTORS.fullmatch(right[start : token.start()].strip()):
                return _with_powers(
                    f"{right[:start]}I({right[start : token.end()]}){right[token.end() :]}"
                )
    return right
