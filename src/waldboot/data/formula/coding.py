"""Turns rows of data into rows of a design matrix, in the same way for new data.

formulaic codes the factors. It sees only finished columns, under names and levels that are numbers.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from formulaic import Formula

from waldboot.data import limits
from waldboot.data.columns import Columns
from waldboot.data.formula.expressions import Expressions, Values
from waldboot.data.formula.terms import Term
from waldboot.data.formula.vocabulary import INTERCEPT, Name, NamePart, Vocabulary
from waldboot.errors import InputError
from waldboot.methods.arrays import Array, Flags


class Coding:
    """`values` are those of each encoded factor, in the complete rows."""

    def __init__(
        self,
        expressions: Expressions,
        terms: Sequence[Term],
        values: Mapping[str, Values],
        rows: int,
    ) -> None:
        self._expressions, self._factors = expressions, list(values)
        self._levels = {
            factor: self._checked_levels(factor, each, rows)
            for factor, each in values.items()
            if isinstance(each, pd.Categorical)
        }
        self._check_size(terms, rows)
        written = (
            ":".join(f"f{self._factors.index(each)}" for each in term) or "1" for term in terms
        )
        formula = Formula(" + ".join(["0", *written]))
        first_row = self._frame({factor: each[:1] for factor, each in values.items()}, 1)
        self._spec: Any = formula.get_model_matrix(first_row).model_spec
        coefficients = list(map(self._name, self._spec.column_names))
        found = {
            self._name(str(term)): list(at) for term, at in self._spec.term_indices.items() if at
        }
        self.vocabulary = Vocabulary(coefficients, found)
        self.names = list(map(self.vocabulary.label, coefficients))
        self.terms = {self.vocabulary.label(term): at for term, at in found.items()}
        limits.check("coefficients", len(self.names), limits.COEFFICIENTS)
        limits.check("entries of the design matrix", len(self.names) * rows, limits.VALUES)

    def matrix(self, values: Mapping[str, Values], rows: int) -> Array:
        """Of shape (p, rows)."""
        with np.errstate(over="ignore", invalid="ignore"):
            matrix = np.asarray(
                self._spec.get_model_matrix(self._frame(values, rows), output="numpy"),
                dtype=np.float64,
            )
        if not np.isfinite(matrix).all():
            raise InputError("An interaction is too large to hold. Rescale its columns.")
        return np.ascontiguousarray(matrix.T)

    def of_new_cases(self, data: Columns) -> Array:
        """Their design matrix. Every row must be complete."""
        values: dict[str, Values] = {}
        for factor in self._factors:
            name = self._expressions.decode(factor)
            if factor in self._levels:
                [name] = self._expressions.columns_in(factor)
                values[factor] = labels = data.labels(name)
                if unknown := [
                    level for level in labels.categories if level not in self._levels[factor]
                ]:
                    place = data.place(name, int((labels == unknown[0]).argmax()))
                    raise InputError(
                        f"{place}: the model was fitted without the level '{unknown[0]}'."
                    )
            else:
                values[factor] = self._expressions.numbers(factor, data)
            if (missing := pd.isna(values[factor])).any():
                raise InputError(
                    f"{data.place(name, int(missing.argmax()))}: the value is missing."
                )
        return self.matrix(values, len(data))

    def baselines(self, tested: Flags) -> Iterator[tuple[str, list[str], list[str]]]:
        """Each term that is tested without the interactions that it is in, those, and the point.

        `tested` has a flag for each coefficient. The point is like ["x is 0", "g is 'a'"].
        """
        is_tested = {str(x): tested[list(at)].any() for x, at in self._spec.term_indices.items()}
        factors = {term: re.findall(r"f(\d+)", term) for term in is_tested}
        for term, own in factors.items():
            if not (is_tested[term] and own):
                continue
            above = [x for x in factors if set(own) < set(factors[x]) and not is_tested[x]]
            others = dict.fromkeys(x for each in above for x in factors[each] if x not in own)
            if point := [self._baseline(self._factors[int(number)]) for number in others]:
                [name, *names] = (self.vocabulary.written(self._name(x)) for x in (term, *above))
                yield name, names, point

    def _baseline(self, factor: str) -> str:
        value = f"'{self._levels[factor][0]}'" if factor in self._levels else "0"
        return f"{self._expressions.decode(factor)} is {value}"

    def _check_size(self, terms: Sequence[Term], rows: int) -> None:
        """By bounds that need no matrix: a term's cells, and the contrasts of all the terms."""
        levels = [
            [len(self._levels[each]) for each in term if each in self._levels] for term in terms
        ]
        contrasts = sum(math.prod(count - 1 for count in counts) for counts in levels)
        least = max(contrasts, *map(math.prod, levels))
        limits.check("or more coefficients", least, limits.COEFFICIENTS)
        limits.check("or more entries of the design matrix", least * rows, limits.VALUES)

    def _checked_levels(self, factor: str, values: Values, rows: int) -> list[str]:
        name = self._expressions.decode(factor)
        levels = list(values.remove_unused_categories().categories)
        if len(levels) < 2:
            raise InputError(f"'{name}' is constant: its only level is '{levels[0]}'.")
        if len(levels) == rows:
            raise InputError(
                f"'{name}' is taken as a factor, but has a level for each row, such as "
                f"'{levels[0]}'."
            )
        limits.check(f"levels of '{name}'", len(levels), limits.COEFFICIENTS)
        return levels

    def _frame(self, values: Mapping[str, Values], rows: int) -> pd.DataFrame:
        columns = {}
        for number, factor in enumerate(self._factors):
            each = values[factor]
            if levels := self._levels.get(factor):
                each = each.set_categories(levels).rename_categories(range(len(levels)))
            columns[f"f{number}"] = each
        return pd.DataFrame(columns, index=pd.RangeIndex(rows))

    def _name(self, coded: str) -> Name:
        """From formulaic's name, such as f0:f1[T.2], to the user's."""
        if coded in ("1", INTERCEPT):
            return (NamePart("word", INTERCEPT),)
        parts: list[NamePart] = []
        for number, treatment, level in re.findall(r"f(\d+)(?:\[(T\.)?(\d+)\])?", coded):
            factor = self._factors[int(number)]
            if parts:
                parts.append(NamePart("word", ":"))
            for piece in filter(None, re.split(r"\b(v\d+)\b", factor)):
                if re.fullmatch(r"v\d+", piece):
                    parts.append(NamePart("column", self._expressions.decode(piece)))
                else:
                    parts.append(NamePart("word", re.sub(r"\s*\*\*\s*", "**", piece)))
            if level:
                label = self._levels[factor][int(level)]
                parts += [
                    NamePart("word", f"[{treatment}"),
                    NamePart("level", label),
                    NamePart("word", "]"),
                ]
        return tuple(parts)
