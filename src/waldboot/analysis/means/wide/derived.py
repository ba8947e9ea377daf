"""Tells the visits among the columns of a stem from what stands beside them, such as score_diff."""

import itertools
import re
from collections.abc import Iterator, Mapping

import numpy as np

from waldboot.analysis.means.wide.names import is_time_word, is_visit_word
from waldboot.data.account import quoted_names
from waldboot.data.columns import Columns, in_formula, words
from waldboot.errors import InputError
from waldboot.methods.arrays import Array

_SUMMARY = re.compile(
    r"dif|diff(s|eren\w+)?|delta|δ|changes?|chg|improvement|reduction|totals?|tot|sum|summe|overall"
    r"|cum\w*|means?|avg|ave|average|median|sd|std|stdev|se|sem|var|variance|cv|range|iqr|ratio"
    r"|pct|perc|percent\w*|auc|slope|resid\w*|zscore|log|ln|sqrt|rank|count|flag|missing|imputed"
    r"|id|date|units?|notes?|comments?|cat|category|group"
)
_MAYBE_SUMMARY = {"gain", "loss", "increase", "decrease", "max", "min", "peak", "all", "z", "n"}
_UNIT = re.compile(r"min|h|hr|d|w|wk|m|mo|y|yr|(hour|day|week|month|year)s?")
_MOST_PAIRED = 20  # columns, of which every pair is tried
_ROWS = 200
_FEWEST_ROWS = 5
_Words = Mapping[str, list[str]]  # of each column's ending


def sift(
    columns: Columns, endings: Mapping[str, str], factor: str
) -> tuple[dict[str, str], list[str]]:
    """Why some of the columns are no visits, and warnings of those that are kept in doubt.

    `endings` has what follows the stem in each name. Two *plain* ones, such as 2, week2 or post,
    show what a visit's name is like. Without them, only its values can rule a column out.
    """
    said = {name: words(ending) for name, ending in endings.items()}
    reasons = dict(_without_numbers(columns, said))
    values = {name: _numbers(columns, name) for name in said if name not in reasons}
    extended = _extended({name: said[name] for name in values})
    reasons |= _of_visits(extended) | dict(_of_shorter_names(said, values))
    said = {name: each for name, each in said.items() if name not in reasons}
    if len(said) < 3:
        return reasons, []
    summaries = [name for name, each in said.items() if any(map(_SUMMARY.fullmatch, each))]
    plain = [name for name in said if any(map(is_time_word, said[name]))]
    plain = [name for name in plain if name not in (*summaries, *extended)]
    hinted = [name for name in said if name not in plain and _MAYBE_SUMMARY & set(said[name])]
    rest = [name for name in said if name not in (*summaries, *hinted)]
    warnings = []
    for name in dict.fromkeys([*summaries, *hinted, *(each for each in rest if each not in plain)]):
        others = {each: values[each] for each in rest if each != name and each not in reasons}
        origin = _origin(values[name], others, rounded=name not in rest)
        if origin and (name not in rest or len(plain) > 1):
            reasons[name] = f"it is {origin}"
        elif name in summaries and len(plain) > 1:
            reasons[name] = "its name is not that of a visit"
        elif origin or (name in summaries and len(others) > 1):
            cause = f"it is {origin}" if origin else "its name is like that of a summary"
            raise InputError(_unclear(name, cause, list(others), factor))
        elif len(plain) < 2 or all(map(is_visit_word, said[name])):
            continue
        elif not _on_one_scale(values[name], [values[each] for each in plain]):
            cause = "neither its name nor its values are like theirs"
            raise InputError(_unclear(name, cause, plain, factor))
        else:
            warnings.append(
                f"The column '{name}' is taken as a visit, though its name is unlike the others'. "
                f"To leave it out, give the levels, as in --within {factor}="
                f"{','.join(endings[each] for each in plain)}."
            )
    return reasons, warnings


def _numbers(columns: Columns, name: str) -> Array:
    """The first ones. A fault in them matters only once the column is used."""
    try:
        return columns.numbers(name)[:_ROWS]
    except InputError:
        return np.full(min(len(columns), _ROWS), np.nan)


def _without_numbers(columns: Columns, said: _Words) -> Iterator[tuple[str, str]]:
    """One that is named like a visit stays, so that its fault is reported."""
    pattern = {name: [re.sub(r"[-.\d]+", "0", word) for word in said[name]] for name in said}
    of_numbers = [pattern[name] for name in said if columns.has_numbers(name)]
    if len(of_numbers) < 2:
        return
    for name in said:
        if not all(map(is_visit_word, said[name])) and pattern[name] not in of_numbers:
            yield name, "it holds no numbers"


def _extended(said: _Words) -> dict[str, tuple[str, list[str]]]:
    """For each name such as y_pre_z, the visit that it goes on from and the words that it adds."""
    visits = {tuple(each): name for name, each in said.items() if any(map(is_visit_word, each))}
    found = {}
    for name, each in said.items():
        for cut in range(1, len(each)):
            for kept, added in ((each[:cut], each[cut:]), (each[cut:], each[:cut])):
                adds_a_time = any(is_visit_word(word) or _UNIT.fullmatch(word) for word in added)
                if tuple(kept) in visits and not adds_a_time:
                    found[name] = visits[tuple(kept)], added
    return found


def _of_visits(extended: Mapping[str, tuple[str, list[str]]]) -> dict[str, str]:
    """Those whose added words are a summary's, or are added to several visits."""
    additions = [added for _, added in extended.values()]
    return {
        name: f"it seems to be another measure at the visit of '{visit}'"
        for name, (visit, added) in extended.items()
        if additions.count(added) > 1 or any(map(_SUMMARY.fullmatch, added)) or "z" in added
    }


def _of_shorter_names(said: _Words, values: Mapping[str, Array]) -> Iterator[tuple[str, str]]:
    """Those such as y_post_pre, which follow exactly from columns whose names have fewer words."""
    timed = [name for name in values if any(map(is_time_word, said[name]))]
    for name in timed:
        shorter = {each: values[each] for each in timed if len(said[each]) < len(said[name])}
        if origin := _origin(values[name], shorter, rounded=False):
            yield name, f"it is {origin}"


def _origin(column: Array, others: Mapping[str, Array], rounded: bool) -> str | None:
    """How the column follows from the others, if it does, exactly or but for its rounding."""
    if len(others) < 2:
        return None
    known = ~np.isnan([column, *others.values()]).any(axis=0)
    column = column[known]
    if len(set(column)) < 3 or len(column) < _FEWEST_ROWS:
        return None
    slack = 1e-9 * np.abs(column).max()
    steps = (0.1**places for places in range(7) if np.allclose(column.round(places), column, 0))
    if rounded and (step := next(steps, 0)) < np.ptp(column) / 4:
        slack += step
    others = {name: each[known] for name, each in others.items()}
    if any(np.array_equal(column, each) for each in others.values()) and not rounded:
        return None
    with np.errstate(all="ignore"):
        fits = (how for how, made in _formulas(others) if (np.abs(made - column) <= slack).all())
        return next(fits, None)


def _formulas(columns: Mapping[str, Array]) -> Iterator[tuple[str, Array]]:
    every, names = np.array(list(columns.values())), quoted_names(list(columns))
    yield f"the sum of {names}", every.sum(axis=0)
    yield f"the mean of {names}", every.mean(axis=0)
    yield f"the largest of {names}", every.max(axis=0)
    yield f"the smallest of {names}", every.min(axis=0)
    for (first, a), (second, b) in itertools.permutations(list(columns.items())[:_MOST_PAIRED], 2):
        yield f"'{first}' less '{second}'", a - b
        yield f"the ratio of '{first}' to '{second}'", a / b
        yield f"the percentage change from '{second}' to '{first}'", 100 * (a - b) / b


def _on_one_scale(column: Array, visits: list[Array]) -> bool:
    """Whether its middle lies among the values of the visits, give or take their range."""
    own, all_of_them = column[~np.isnan(column)], np.concatenate(visits)
    if not len(own) or np.isnan(all_of_them).all():
        return True
    low, high = np.nanmin(all_of_them), np.nanmax(all_of_them)
    return bool(2 * low - high <= np.median(own) <= 2 * high - low)


def _unclear(name: str, cause: str, others: list[str], factor: str) -> str:
    written = list(map(in_formula, others))
    example = " + ".join(written if len(written) <= 8 else [*written[:3], "…", *written[-2:]])
    return (
        f"It is unclear whether the column '{name}' is a visit beside {quoted_names(others)}, "
        f"since {cause}. List the visits on the left of the formula, as in '{example}', or "
        f"give their levels with --within {factor}=…"
    )
