"""Finds the visits of a table in wide form, which has a column for each."""

import itertools
import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from waldboot.analysis.means.formula import Formula
from waldboot.analysis.means.layout import MOST_VISITS, Factor, combinations, refusal, shape
from waldboot.data import limits
from waldboot.data.columns import Columns
from waldboot.errors import InputError
from waldboot.presentation.wording import counted, listed, suggestion

Within = Mapping[str, Sequence[str]]
"""The levels of each within-subject factor. They are empty if they are to be found."""

_SEPARATORS = "_. :-"
_Visit = tuple[str, ...]


@dataclass(frozen=True)
class Visits:
    """`formula` has a response for each visit of each of `responses`, with the visits fastest."""

    factors: list[Factor]
    responses: list[str]
    formula: Formula
    warnings: Sequence[str] = ()


def find_visits(
    columns: Columns, formula: Formula, within: Within, labels: Collection[str]
) -> Visits:
    """The left of the formula lists the columns, or gives the stem that their names share."""
    if len(formula.sides) > 1 and any(name in columns for name in formula.measured):
        columns.require(formula.measured)
        return _as_listed(formula, within)
    return _by_stems(columns, formula, within, labels)


def _as_listed(formula: Formula, within: Within) -> Visits:
    names = [" ".join(formula.expressions.columns_in(side)) for side in formula.sides]
    if len(set(names)) < len(names) or len(formula.measured) > len(names):
        names = formula.responses
    if all(within.values()):
        factors = _checked([Factor(name, list(levels)) for name, levels in within.items()])
        if len(names) % (count := math.prod(shape(factors))):
            raise InputError(
                f"The levels of {listed(within)} make {count} visits, but the formula lists "
                f"{len(names)} columns. List every visit of one response, then of the next."
            )
        stems = [_stem(names[first : first + count]) for first in range(0, len(names), count)]
        responses = [stem.rstrip(_SEPARATORS) for stem in stems]
        if not all(responses) or len(set(responses)) < len(responses):
            numbered = [f"response {number + 1}" for number in range(len(stems))]
            responses = numbered if len(stems) > 1 else ["value"]
        return Visits(factors, responses, formula)
    stem = _stem(names)
    visits = [_visit(name, name[len(stem) :], within) for name in names]
    factors, response = _factors(within, visits), stem.rstrip(_SEPARATORS) or "value"
    sides = _in_order(dict(zip(visits, formula.sides, strict=True)), factors, response)
    if len(sides) < len(names):
        raise InputError(f"Not all of {listed(names)} are among the levels that were given.")
    warnings = _warnings_of(visits) if len(within) == 1 else []
    return Visits(factors, [response], replace(formula, sides=sides), warnings)


def _by_stems(
    columns: Columns, formula: Formula, within: Within, labels: Collection[str]
) -> Visits:
    found: dict[str, dict[_Visit, str]] = {stem: {} for stem in formula.measured}
    longest_first = sorted(found, key=len, reverse=True)
    for name in columns.names:
        for stem in longest_first * (name not in labels):
            pattern = rf"{re.escape(stem)}(?:[{_SEPARATORS}]+(.+)|(?<!\d)(\d+))"
            if ending := re.fullmatch(pattern, name, re.IGNORECASE):
                visit = _visit(name, ending[1] or ending[2], within)
                if (other := found[stem].setdefault(visit, name)) != name:
                    raise InputError(f"The columns '{other}' and '{name}' name the same visit.")
                break
    if lacking := [stem for stem, visits in found.items() if len(visits) < 2]:
        factor = next(iter(within))
        raise refusal(
            f"There is no column '{factor}', as the long form needs. "
            f"{suggestion(factor, columns.names)} Nor are there columns such as '{lacking[0]}_1' "
            f"and '{lacking[0]}_2' for the wide form. If the visits have other names, list their "
            f"columns, as in 'before + after ~ {factor}'.",
            columns.reading,
        )
    factors = _factors(within, [visit for visits in found.values() for visit in visits])
    by_stem = {stem: _in_order(visits, factors, stem) for stem, visits in found.items()}
    sides = [
        _at_visit(side, visit, by_stem, formula)
        for side in formula.sides
        for visit in range(math.prod(shape(factors)))
    ]
    return Visits(factors, formula.responses, replace(formula, sides=sides))


def _at_visit(side: str, visit: int, by_stem: Mapping[str, list[str]], formula: Formula) -> str:
    """An expression in stems, as one in the columns of a visit."""
    encoded = formula.expressions
    return re.sub(
        r"\bv\d+\b", lambda stem: encoded.placeholder(by_stem[encoded.decode(stem[0])][visit]), side
    )


def _stem(names: Sequence[str]) -> str:
    """What all the names begin with, up to a separator."""
    letters = zip(*(name[:-1] for name in names), strict=False)
    shared = "".join(each[0] for each in itertools.takewhile(lambda x: len(set(x)) == 1, letters))
    return shared[: max(map(shared.rfind, _SEPARATORS)) + 1]


def _visit(column: str, ending: str, within: Within) -> _Visit:
    """The level of each factor, from the end of a column's name."""
    for parts in [[ending], *map(ending.split, _SEPARATORS), re.split(f"[{_SEPARATORS}]", ending)]:
        if len(parts) == len(within) and all(parts):
            return tuple(parts)
    raise InputError(
        f"The name of the column '{column}' does not give a level of each of {listed(within)}, as "
        f"'y_{'_'.join(within)}' would. List the columns in the formula, and give each factor's "
        f"levels, as in --within {next(iter(within))}=before,after."
    )


def _factors(within: Within, visits: Sequence[_Visit]) -> list[Factor]:
    found = (list(dict.fromkeys(each)) for each in zip(*visits, strict=True))
    pairs = zip(within.items(), found, strict=True)
    return _checked([Factor(name, list(given) or levels) for (name, given), levels in pairs])


def _checked(factors: list[Factor]) -> list[Factor]:
    for factor in factors:
        if len(factor.levels) < 2:
            raise InputError(f"The factor '{factor.name}' has only the level '{factor.levels[0]}'.")
    limits.check("visits", min(math.prod(shape(factors)), 10**18), MOST_VISITS)
    return factors


def _in_order(found: Mapping[_Visit, str], factors: Sequence[Factor], response: str) -> list[str]:
    visits = list(itertools.product(*(factor.levels for factor in factors)))
    for visit, words in zip(visits, combinations(factors), strict=True):
        if visit not in found:
            raise InputError(f"No column holds '{response}' at the visit ({words}).")
    return [found[visit] for visit in visits]


def _warnings_of(visits: Sequence[_Visit]) -> list[str]:
    """Names such as a_1, a_2, b_1 and b_2 are seldom four levels of one factor."""
    parts = [re.fullmatch(rf"(.+)[{_SEPARATORS}](.+)|(\D+)(\d+)", name) for [name] in visits]
    pairs = [(each[1] or each[3], each[2] or each[4]) for each in parts if each]
    stems, endings = ({pair[side]: None for pair in pairs} for side in (0, 1))
    if min(len(stems), len(endings)) < 2 or len(stems) * len(endings) != len(visits):
        return []
    return [
        f"The columns are taken as {counted(len(visits), 'visit')} of a single response. If "
        f"{listed(stems)} are different responses, write '{' + '.join(stems)}' on the left of the "
        "formula. If they are the levels of another factor, name that with --within too."
    ]
