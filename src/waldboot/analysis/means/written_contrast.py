"""Reads a contrast that is written out, such as "(low + high)/2 - control", into its weights.

A level may be a number itself, as in "10 + 20 - 2*0". So each part of the text is read both as a
number and as a sum of levels, and a product takes its last factor that can be levels for them.
"""

import math
import re
from dataclasses import dataclass

import numpy as np

from waldboot.analysis.means.layout import Factor
from waldboot.data.columns import tidy_name
from waldboot.errors import InputError
from waldboot.methods.arrays import Array
from waldboot.presentation.wording import suggestion

_SIGNS = {"+": 1.0, "-": -1.0, "−": -1.0}
_END = r"(?= ?(?:[-+−*/)]|$))"
_NUMBER = re.compile(rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?{_END}", re.I)
_QUOTED = re.compile(r"""([`'"])(.*?)\1""")
_WORDS = re.compile(r"[^-+−*/)]+")
_DEEPEST = 50  # parentheses
_ROUNDING = 1e-9  # as a share of the weights


def weights_of(text: str, factor: Factor) -> Array:
    """One for each of the factor's levels. They sum to zero, and are not all zero."""
    reader = _Reader(text, factor)
    with np.errstate(all="ignore"):
        weights = reader.whole()
        total, size = weights.sum(), np.abs(weights).sum()
    if not np.isfinite(size):
        raise reader.refusal("has weights that are not finite")
    if not size:
        raise reader.refusal("is zero, since its weights cancel")
    if abs(total) > _ROUNDING * size:
        raise reader.refusal(
            f"does not sum to zero: its weights add up to {total:.6g}",
            "To compare averages, divide each sum by its count, as in '(a + b)/2 - c'.",
        )
    return weights


def level_named(factor: Factor, name: object) -> str:
    if (level := _level(factor, name)) is None:
        word = tidy_name(name)
        raise InputError(
            f"'{factor.name}' has no level '{word}'. {suggestion(word, factor.sequence)}".strip()
        )
    return level


def as_written(level: str) -> str:
    """In quotes if it needs them, so that it reads as one name in a contrast."""
    if not re.search(r"[-+−*/()]", level):
        return level
    mark = next((each for each in "\"'`" if each not in level), "")
    return f"{mark}{level}{mark}"


def _level(factor: Factor, name: object) -> str | None:
    """It may be quoted, and a number may be spelt in another way."""
    word = tidy_name(name)
    if word not in factor.levels and (inner := _QUOTED.fullmatch(word)):
        word = tidy_name(inner[2])
    if word in factor.levels:
        return word
    equal = [each for each in factor.levels if _value(each) == _value(word)]
    return equal[0] if len(equal) == 1 else None


def _value(word: str) -> float:
    return float(word) if _NUMBER.fullmatch(word.removeprefix("-")) else math.nan


@dataclass(frozen=True)
class _Part:
    """Some of the text as a `number` and as `weights`. Either is None if it cannot be that."""

    number: float | None
    weights: Array | None

    def times(self, sign: float) -> "_Part":
        return _Part(
            None if self.number is None else sign * self.number,
            None if self.weights is None else sign * self.weights,
        )


class _Reader:
    def __init__(self, text: str, factor: Factor) -> None:
        self._text, self._factor, self._depth = tidy_name(text), factor, 0
        self._rest = re.sub(r" ?==? ?0$", "", self._text)
        self._longest_first = sorted(factor.levels, key=len, reverse=True)
        self._named_a_level = False

    def refusal(self, fault: str, advice: str = "") -> InputError:
        return InputError(f"The contrast '{self._text}' {fault}. {advice}".strip())

    def whole(self) -> Array:
        found = self._sum()
        if self._rest:
            raise self.refusal(f"cannot be read from '{self._rest}' on")
        if found.weights is not None:
            return found.weights
        first, second = map(as_written, self._factor.sequence[:2])
        advice = f"Write it as in '{second} - {first}'. {suggestion('', self._factor.sequence)}"
        if self._named_a_level:
            raise self.refusal("has a term that is not a level times a number", advice)
        raise self.refusal(f"names no level of '{self._factor.name}'", advice)

    def _sum(self) -> _Part:
        terms = [self._product()]
        while sign := self._take(*_SIGNS):
            terms.append(self._product().times(_SIGNS[sign]))
        numbers = [each.number for each in terms if each.number is not None]
        weights = [each.weights for each in terms if each.weights is not None]
        return _Part(
            sum(numbers) if len(numbers) == len(terms) else None,
            np.sum(weights, axis=0) if len(weights) == len(terms) else None,
        )

    def _product(self) -> _Part:
        factors = [self._signed()]
        while operator := self._take("*", "/"):
            factors.append(self._signed() if operator == "*" else self._reciprocal())
        for place in reversed(range(len(factors))):
            others = _multiplied(factors[:place] + factors[place + 1 :])
            if others is not None and (weights := factors[place].weights) is not None:
                return _Part(_multiplied(factors), others * weights)
        return _Part(_multiplied(factors), None)

    def _reciprocal(self) -> _Part:
        if not (divisor := self._signed().number):
            raise self.refusal("divides by a level, or by zero")
        return _Part(1 / divisor, None)

    def _signed(self) -> _Part:
        """A level that begins with a sign keeps it."""
        sign = 1.0
        while not self._bare_level() and (taken := self._take(*_SIGNS)):
            sign *= _SIGNS[taken]
        return self._atom().times(sign)

    def _atom(self) -> _Part:
        if level := self._bare_level():
            self._take(level)
            return self._part(level, _value(level))
        if self._take("("):
            return self._in_parentheses()
        if found := _NUMBER.match(self._rest):
            self._take(found[0])
            return self._part(_level(self._factor, found[0]), float(found[0]))
        if not (found := _QUOTED.match(self._rest) or _WORDS.match(self._rest)):
            raise self.refusal(f"lacks a level before '{self._rest or 'its end'}'")
        self._take(word := found[0].strip())
        if (level := _level(self._factor, word)) is None:
            hint = suggestion(word, self._factor.sequence)
            if re.match(r"[0-9.]+ ?\D", word):
                hint += " Write * between a weight and its level."
            raise self.refusal(f"has '{word}', which is no level of '{self._factor.name}'", hint)
        return self._part(level, math.nan)

    def _in_parentheses(self) -> _Part:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise self.refusal(f"has parentheses more than {_DEEPEST} deep")
        inner = self._sum()
        if not self._take(")"):
            raise self.refusal("lacks a closing parenthesis")
        self._depth -= 1
        return inner

    def _part(self, level: str | None, number: float) -> _Part:
        self._named_a_level |= level is not None
        weights = np.array([each == level for each in self._factor.levels], dtype=float)
        return _Part(None if math.isnan(number) else number, weights if weights.any() else None)

    def _bare_level(self) -> str | None:
        """The longest with which the rest begins, so that spaces and signs need no quotes."""
        fitting = (each for each in self._longest_first if self._rest.startswith(each))
        return next((each for each in fitting if re.match(_END, self._rest[len(each) :])), None)

    def _take(self, *words: str) -> str | None:
        word = next((each for each in words if self._rest.startswith(each)), None)
        self._rest = self._rest.removeprefix(word or "").lstrip()
        return word


def _multiplied(parts: list[_Part]) -> float | None:
    numbers = [each.number for each in parts if each.number is not None]
    return math.prod(numbers) if len(numbers) == len(parts) else None
