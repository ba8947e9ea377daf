"""What the name of a column says: its stem, its words, and the visit that it stands for."""

import itertools
import math
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from waldboot.analysis.means.formula import Formula
from waldboot.analysis.means.layout import MOST_VISITS, Factor, combinations, shape
from waldboot.data import limits
from waldboot.data.account import quoted_names
from waldboot.errors import InputError
from waldboot.presentation.wording import counted, listed

Within = Mapping[str, Sequence[str]]
"""The levels of each within-subject factor. They are empty if they are to be found."""
Visit = tuple[str, ...]
"""A level of each of those factors."""

SEPARATORS = "_. :-"
_TIME_WORD = re.compile(
    r".*\d|(pre|post|re)(test|op|treatment)?|before|during|after|base(line)?|bl|screen(ing)?|start"
    r"|mid(dle)?|end|init(ial)?|final|first|second|third|last|early|late|fu|follow(up)?|up|rest"
    r"|recovery|immediate|delayed|retention|washout|admission|discharge|entry|exit|intake|endpoint"
)
_CONDITION = re.compile(r"control|ctrl|placebo|sham|left|right|am|pm|morning|noon|evening|night")


@dataclass(frozen=True)
class Visits:
    """`formula` has a response for each visit of each of `responses`, with the visits fastest.

    `left_out` has the reason why each column with a like name is not used. Where that rests on a
    guess, one of the `warnings` says so.
    """

    factors: list[Factor]
    responses: list[str]
    formula: Formula
    left_out: Mapping[str, str] = field(default_factory=dict)
    warnings: Sequence[str] = ()


def is_time_word(word: str) -> bool:
    """A number, or a word such as pre or final."""
    return bool(_TIME_WORD.fullmatch(word))


def is_visit_word(word: str) -> bool:
    return is_time_word(word) or bool(_CONDITION.fullmatch(word))


def common_stem(names: Sequence[str]) -> str:
    """What all the names begin with, up to a separator that is no part of a number."""
    shared = os.path.commonprefix([name[:-1] for name in names])  # noqa: RUF071  (no paths)
    stem = shared[: max(map(shared.rfind, SEPARATORS)) + 1]
    if all(name[len(stem) :][:1].isdigit() for name in names):
        return re.sub(rf"(?<=[{SEPARATORS}])(-|-?\d+\.)$|(?<!\d)0\.$", "", stem)
    return stem


def visit_of(column: str, ending: str, within: Within) -> Visit:
    """The level of each factor, from the end of a column's name."""
    if visit := split(ending, len(within)):
        return visit
    raise InputError(
        f"The name of the column '{column}' does not give a level of each of {listed(within)}, as "
        f"'y_{'_'.join(within)}' would. List the columns in the formula, and give each factor's "
        f"levels, as in --within {next(iter(within))}=before,after."
    )


def split(ending: str, factors: int) -> Visit | None:
    ways = [[ending], *map(ending.split, SEPARATORS), re.split(f"[{SEPARATORS}]", ending)]
    return next((tuple(parts) for parts in ways if len(parts) == factors and all(parts)), None)


def factors_of(within: Within, visits: Sequence[Visit] = ()) -> list[Factor]:
    """With the levels that were given, or else with those of the `visits`."""
    factors = [
        Factor(name, list(given or dict.fromkeys(visit[place] for visit in visits)), given)
        for place, (name, given) in enumerate(within.items())
    ]
    for factor in factors:
        if len(factor.levels) < 2:
            raise InputError(f"The factor '{factor.name}' has only the level '{factor.levels[0]}'.")
    limits.check("visits", min(math.prod(shape(factors)), 10**18), MOST_VISITS)
    return factors


def all_visits(factors: Sequence[Factor]) -> list[Visit]:
    return list(itertools.product(*(factor.levels for factor in factors)))


def by_visit(found: Mapping[Visit, str], factors: Sequence[Factor], response: str) -> list[str]:
    """The columns of one response, in the order of the visits."""
    for visit, said in zip(all_visits(factors), combinations(factors), strict=True):
        if visit not in found:
            raise InputError(
                f"In wide form, no column holds '{response}' at the visit ({said}). Its columns "
                f"are {quoted_names(list(found.values()) or ['none'])}."
            )
    return [found[visit] for visit in all_visits(factors)]


def crossing_warnings(factors: Sequence[Factor], stem: str = "") -> list[str]:
    """Levels such as a_1, a_2, b_1 and b_2 are seldom those of one factor."""
    if len(factors) > 1:
        return []
    levels = factors[0].levels
    pattern = r"(.+)(?:[_ :]|(?<!\d)[.-]|[.-](?!\d))(.+)|(\D+)(\d+)"
    parts = [re.fullmatch(pattern, level) for level in levels]
    pairs = [(each[1] or each[3], each[2] or each[4]) for each in parts if each]
    firsts, lasts = dict.fromkeys(first for first, _ in pairs), {last for _, last in pairs}
    if min(len(firsts), len(lasts)) < 2 or len(firsts) * len(lasts) != len(levels):
        return []
    stems = [stem + first for first in firsts]
    return [
        f"The columns are taken as {counted(len(levels), 'visit')} of a single response. If "
        f"{listed(stems)} are different responses, write '{' + '.join(stems)}' on the left of the "
        "formula. If they are the levels of another factor, name that with --within too."
    ]
