"""The visits of the columns that a formula lists, as in "before + after ~ group*time"."""

import re
from collections.abc import Sequence
from dataclasses import replace

from waldboot.analysis.means.formula import Formula
from waldboot.analysis.means.layout import Factor, combinations
from waldboot.analysis.means.wide.names import (
    SEPARATORS,
    Visit,
    Visits,
    Within,
    all_visits,
    by_visit,
    common_stem,
    crossing_warnings,
    factors_of,
    is_visit_word,
    visit_of,
)
from waldboot.data.account import quoted_names
from waldboot.data.columns import words
from waldboot.errors import InputError
from waldboot.presentation.wording import listed

_WAY_OUT = (
    "List every visit of one response before those of the next, in the order of the levels and "
    "with the last factor changing fastest; or give the levels as the names spell them."
)
_Words = tuple[str, ...]


def as_listed(formula: Formula, within: Within, others: Sequence[str]) -> Visits:
    """`others` are the table's columns that have no other use."""
    names = [" ".join(formula.expressions.columns_in(side)) for side in formula.sides]
    if len(set(names)) < len(names) or len(formula.measured) > len(names):
        names = formula.responses
    if all(within.values()):
        found = _with_given_levels(names, formula, within)
    else:
        found = _with_levels_in_names(names, formula, within)
    stems = {name.casefold() for name in (*found.responses, *names)}
    unlisted = [name for name in others if name not in formula.measured]
    alike = [name for name in unlisted if any(_begins(name, stem) for stem in stems)]
    warnings = list(found.warnings)
    if all(any(_begins(other, name) for other in alike) for name in names):
        warnings.append(
            f"The columns {quoted_names(names)} are themselves taken as the visits, which leaves "
            f"out {quoted_names(alike)}. If they are the stems of responses, list the columns of "
            f"each, and give the levels as in --within {next(iter(within))}=1,2,3."
        )
    return replace(
        found, left_out=dict.fromkeys(alike, "the formula does not list it"), warnings=warnings
    )


def _begins(name: str, stem: str) -> bool:
    start = words(stem)
    return bool(start) and words(name)[: len(start)] == start


def _with_levels_in_names(names: list[str], formula: Formula, within: Within) -> Visits:
    """The columns are of one response, and the ends of their names are the levels."""
    stem = common_stem(names)
    visits = [visit_of(name, name[len(stem) :], within) for name in names]
    factors, response = factors_of(within, visits), stem.rstrip(SEPARATORS) or "value"
    ordered = by_visit(dict(zip(visits, names, strict=True)), factors, response)
    if len(ordered) < len(names):
        raise InputError(f"Not all of {listed(names)} are among the levels that were given.")
    sides = [formula.sides[names.index(name)] for name in ordered]
    warnings = crossing_warnings(factors, stem)
    return Visits(factors, [response], replace(formula, sides=sides), warnings=warnings)


def _with_given_levels(names: list[str], formula: Formula, within: Within) -> Visits:
    """The columns are matched to the levels by name if they can be, and else by position."""
    factors = factors_of(within)
    count = len(all_visits(factors))
    if len(names) % count:
        raise InputError(
            f"The levels of {listed(within)} make {count} visits, but the formula lists "
            f"{len(names)} columns. List every visit of one response, then of the next."
        )
    ordered, warnings = _matched(names, factors), []
    if ordered != names:
        warnings.append(
            "The columns are not listed in the order of the levels, and so are matched to them by "
            f"their names, as {quoted_names(ordered, 12)}."
        )
    stems = [common_stem(ordered[first : first + count]) for first in range(0, len(names), count)]
    responses = [stem.rstrip(SEPARATORS) for stem in stems]
    if not all(responses) or len(set(responses)) < len(responses):
        numbered = [f"response {number + 1}" for number in range(len(stems))]
        responses = numbered if len(stems) > 1 else ["value"]
    sides = [formula.sides[names.index(name)] for name in ordered]
    return Visits(factors, responses, replace(formula, sides=sides), warnings=warnings)


def _matched(names: list[str], factors: Sequence[Factor]) -> list[str]:
    """The names, with every visit of one response before those of the next."""
    visits, rests, held = all_visits(factors), [tuple(words(name)) for name in names], []
    for factor in reversed(factors):
        levels, rests = _take_levels(factor, rests, len(visits))
        held.append(levels)
    named: list[Visit] = list(zip(*reversed(held), strict=True))
    placed = visits * (len(names) // len(visits))
    if all(map(all, named)) and (ordered := _by_name(names, named, rests, factors)):
        return ordered
    for number, (name, says, stands) in enumerate(zip(names, named, placed, strict=True)):
        for factor, level, expected in zip(factors, says, stands, strict=True):
            if level not in ("", expected):
                raise InputError(
                    f"The name of the column '{name}' says {factor.name} = {level}, but its place "
                    f"in the formula says {combinations(factors)[number % len(visits)]}. {_WAY_OUT}"
                )
    _check_places(names, len(visits))
    return names


def _take_levels(
    factor: Factor, names: list[_Words], visits: int
) -> tuple[list[str], list[_Words]]:
    """The level that each name holds, or "", and the names without it."""
    whole = [_take_level(factor.levels, name, joined=False) for name in names]
    joined = [_take_level(factor.levels, name, joined=True) for name in names]
    complete = (each for each in (whole, joined) if {x for x, _ in each} == set(factor.levels))
    found = next(complete, whole)
    levels = [level for level, _ in found]
    # A word that all the names have tells nothing, and nor do y1, y2, y3 of the weeks 0, 2, 4.
    by_chance = not all(levels) and _both_count_up(factor.levels, names[:visits])
    if len(set(levels)) == 1 or by_chance:
        return [""] * len(names), names
    return levels, [rest for _, rest in found]


def _take_level(levels: Sequence[str], name: _Words, joined: bool) -> tuple[str, _Words]:
    """The longest level, and of those the last. If `joined`, it may be part of a longer word."""
    text, found = " ".join(name), []
    for level in levels:
        spelt = " ?".join(map(re.escape, words(level)))
        pattern = rf"(?<!\S){spelt}(?!\S)"
        if joined and level.isalpha():
            pattern = rf"(?<!\S){spelt}|{spelt}(?!\S)"
        found += [(len(at[0]), at.span(), level) for at in re.finditer(pattern, text) if at[0]]
    if not found:
        return "", name
    _, (start, end), level = max(found)
    return level, tuple(f"{text[:start]} {text[end:]}".split())


def _both_count_up(levels: Sequence[str], names: Sequence[_Words]) -> bool:
    """Whether the levels are numbers that increase, as the last numbers in the names do."""
    values = [float(level) for level in levels if re.fullmatch(r"-?\d+(\.\d+)?", level)]
    numbers = ([word for word in name if word[-1].isdecimal()] for name in names)
    last = [float(each[-1]) for each in numbers if each]
    return len(values) == len(levels) and all(each == sorted(set(each)) for each in (values, last))


def _by_name(
    names: list[str], named: list[Visit], rests: list[_Words], factors: Sequence[Factor]
) -> list[str] | None:
    """What is left of a name tells its response. None if that gives no one clear order."""
    visits = all_visits(factors)
    responses = rests if len(names) > len(visits) else [()] * len(names)
    columns = dict(zip(zip(responses, named, strict=True), names, strict=True))
    wanted = [(response, visit) for response in dict.fromkeys(responses) for visit in visits]
    if len(wanted) != len(names) or set(wanted) != set(columns):
        return None
    ordered = [columns[each] for each in wanted]
    levels = [level for factor in factors for level in factor.levels]
    # The 1 of y1_pre may number a response, and y_1_2 does not say which factor is which.
    unclear = len(set(levels)) < len(levels) or (
        all(level.isdecimal() for level in levels) and _tell_visits(responses)
    )
    return None if unclear and ordered != names else ordered


def _tell_visits(names: Sequence[_Words]) -> bool:
    """Whether the names differ in words such as pre, post, 1 and 2, and in no others."""
    differing = set().union(*names) - set(names[0]).intersection(*names)
    return bool(differing) and all(map(is_visit_word, differing))


def _check_places(names: list[str], visits: int) -> None:
    """Whatever the levels are called, the names must not cross the responses and the visits."""
    parts = [tuple(words(name)) for name in names]
    if len(names) == visits or len(set(map(len, parts))) > 1:
        return
    varying = [each for each in zip(*parts, strict=True) if len(set(each)) > 1]
    of_visit = [each for each in varying if each == each[:visits] * (len(names) // visits)]
    of_response = [
        each
        for each in varying
        if all(word == each[at - at % visits] for at, word in enumerate(each))
    ]
    crossed = len(varying) == 2 and len(set(varying[0])) * len(set(varying[1])) == len(names)
    mixed = crossed and len(of_visit) + len(of_response) < 2
    swapped = (
        bool(of_visit and of_response)
        and all(is_visit_word(word) for each in of_response for word in each)
        and not any(is_visit_word(word) for each in of_visit for word in each)
    )
    if mixed or swapped:
        raise InputError(
            f"By their places, {quoted_names(names[:visits])} are the visits of one response, and "
            f"{quoted_names(names[visits : 2 * visits])} the same visits of another. Their names "
            f"say otherwise. {_WAY_OUT}"
        )
