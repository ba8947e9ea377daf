"""Finds a row that is no case, but a total, a mean or another summary of the cases.

There are two kinds of evidence: a label such as Total, and numbers that are a statistic of the
other rows. Either draws a warning, and both together a refusal.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from waldboot.data.account import quoted
from waldboot.data.columns import Columns, as_text
from waldboot.errors import InputError
from waldboot.methods.arrays import Array, Flags, Integers
from waldboot.presentation.wording import capitalized

_LAST_ROWS = 8  # a block of summaries with no known labels is looked for among these
_MOST_COLUMNS = 12
_MOST_LABELS = 40
_FIRST_TRIED = 3  # of the rows that share a label, all of which must agree with it

# The chances below which numbers count as a summary, from the most other evidence to the least.
_LABELLED_AND_LAST, _LABELLED, _ODD, _BARE = 5e-3, 1e-3, 1e-3, 1e-5


class _Statistic(NamedTuple):
    """`words` may be part of a label, but `signs` must be all of it."""

    compute: Callable[[Array], Any]
    words: str
    signs: str


_TOTAL = (
    "(sub-?)?tot(al[se]?|aal|aux|alt)|gesamt[a-z]*|insgesamt|razem|celkem|toplam|итого|всего|合計"
    "|合计|总计|總計|小計|小计|합계|overall"
)
_SD = "st(an)?d(ard)?[ ._]*(dev|abw)[a-z]*|stdev|std|écart[- ]type"
_STATISTICS = {
    "sum": _Statistic(np.sum, f"{_TOTAL}|sums?|summ[ae]|somm[ae]|s[ou]ma", "all|Σ|∑"),
    "mean": _Statistic(
        np.mean,
        f"{_TOTAL}|means?|averages?|avg|mittelwert|durchschnitt|moyenne|promedio|gemiddelde|среднее"
        "|平均值?|평균",
        "all|m|m[eé]dia|ave|Ø",
    ),
    "standard deviation": _Statistic(lambda x: np.std(x, ddof=1), _SD, r"s\.?d|s"),
    "population standard deviation": _Statistic(np.std, _SD, r"s\.?d|σ"),
    "median": _Statistic(np.median, "median[aes]?", "mdn|50%"),
    "standard error": _Statistic(
        lambda x: np.std(x, ddof=1) / math.sqrt(len(x)),
        "st(an)?d(ard)?[ ._]*err[a-z]*",
        r"s\.?e\.?m?",
    ),
    "variance": _Statistic(lambda x: np.var(x, ddof=1), "variance", "var"),
    "minimum": _Statistic(np.min, "minimum", "min"),
    "maximum": _Statistic(np.max, "maximum", "max"),
    "count": _Statistic(len, "count", "n"),
}
_USUAL = ("sum", "mean", "standard deviation")
_WORDS = "|".join(each.words for each in _STATISTICS.values())
_SIGNS = "|".join(each.signs for each in _STATISTICS.values())
_PLAIN_LABEL = re.compile(rf"(?i)\W*((grand|overall|column)[- ])?({_WORDS})\W*")
_MISS = 30  # the factor by which a column that disagrees weakens the evidence


def _label(words: str, signs: str) -> str:
    return rf"(?i)(^|[^a-z0-9])({words})($|[^a-z0-9])|^({signs})[.:]?$"


_ANY_LABEL = _label(_WORDS, _SIGNS)


def _named_by(label: str) -> list[str]:
    """The statistics that this label may stand for."""
    patterns = {name: _label(each.words, each.signs) for name, each in _STATISTICS.items()}
    return [name for name, pattern in patterns.items() if re.search(pattern, label)]


def _is_plain(label: str) -> bool:
    """Whether it is only a word such as Total, which a case would hardly be called."""
    return bool(_PLAIN_LABEL.fullmatch(label))


def _best_match(
    row: Array, others: Array, cases: Array, names: Iterable[str], *, labelled: bool
) -> tuple[float, str]:
    """Roughly the chance that one of the `cases` would so agree with a statistic of `others`.

    Two thirds of the columns must agree, to the digits that the row has. Also gives the statistic.
    """
    columns = [
        (value, each[~np.isnan(each)], usual[~np.isnan(usual)])
        for value, each, usual in zip(row, others, cases, strict=True)
        if not np.isnan(value) and np.count_nonzero(~np.isnan(each)) > 1
    ]
    best = 1.0, ""
    for name in names:
        chance, misses = 1.0, 0
        for value, each, usual in columns:
            with np.errstate(all="ignore"):
                error, slack = abs(_STATISTICS[name].compute(each) - value), _rounding(value)
                if error <= slack * (math.sqrt(len(each)) if name == "sum" else 1):
                    chance *= _chance(value, max(error, slack), usual, labelled)
                elif 3 * (misses := misses + 1) > len(columns):
                    break
        else:
            best = min(best, (chance * _MISS**misses, name))
    return best


def _rounding(value: float) -> float:
    """Half a unit of the last digit."""
    digits = f"{value:.9e}" if abs(value) >= 1e10 else f"{value:.10g}"  # 1e20 has ten digits too
    exponent = Decimal(digits).as_tuple().exponent
    return 0.5001 * 10.0 ** int(exponent)


def _chance(value: float, slack: float, others: Array, labelled: bool) -> float:
    """That a case lies this near the value. Alone, a value that cases take is no evidence."""
    spread, equal = float(np.std(others)), float((others == value).mean())
    if not spread > 0 or (equal and not labelled):
        return 1.0
    beyond = max(others.min() - value, value - others.max(), 0) / spread
    return min(1.0, max(equal, slack / spread / (1 + beyond) ** 3))


def suspects(columns: Columns, values: Array, rows: Integers) -> Iterator[str]:
    """A warning about each doubtful row among `rows`, by `values` (numeric columns, all rows)."""
    values, texts = values[:_MOST_COLUMNS], _texts(columns)
    labels = _labelled(texts)
    cases, used = np.ones(len(columns), dtype=bool), np.zeros(len(columns), dtype=bool)
    used[rows] = True
    for labelled in labels.values():
        cases[labelled] = False

    found: dict[int, str] = {}
    refused: list[int] = []
    for label, labelled in labels.items():
        chance, name = _agreement(label, labelled, values, cases, texts)
        last = len(labelled) == 1 and not cases[labelled[0] :].any()
        in_use = labelled[used[labelled]].tolist()
        if chance < (_LABELLED_AND_LAST if last else _LABELLED):
            cause = f"is labelled {quoted(label)} and holds the {name} of other rows"
            found |= dict.fromkeys(in_use, cause)
            if chance < (_LABELLED if last or _is_plain(label) else _BARE):
                refused += in_use
        elif last and (_is_plain(label) or refused):
            found |= dict.fromkeys(in_use, f"is labelled {quoted(label)}")
    if refused:
        place, cause = _place(columns, refused[0]), found[refused[0]]
        raise InputError(
            f"{place} {cause}, and so is not a case. {_way_out(columns, sorted(found))}"
        )
    cases[:] = True
    cases[list(found)] = False
    found |= {row: cause for row, cause in _unlabelled(values, cases, texts) if used[row]}
    for row, cause in sorted(found.items()):
        yield f"{_place(columns, row)} {cause}, but is used as a case. {_way_out(columns, [row])}"


def _agreement(
    label: str, rows: Integers, values: Array, cases: Flags, texts: list[pa.Array]
) -> tuple[float, str]:
    """The chance and the name of the statistic, for all the rows that have one label."""
    names, worst, name = _named_by(label), 0.0, ""
    usual = values[:, cases]
    for row in rows[:_FIRST_TRIED].tolist():
        scopes = _scopes(row, cases, texts)
        chance, name = min(
            _best_match(values[:, row], values[:, at], usual, names, labelled=True) for at in scopes
        )
        if not name:
            return 1.0, ""
        worst = max(worst, chance)
    return worst, name


def _unlabelled(values: Array, cases: Flags, texts: list[pa.Array]) -> Iterator[tuple[int, str]]:
    """The first row, and any of the last, that is a summary by its numbers."""
    n, cases = len(cases), cases.copy()
    for row in dict.fromkeys([*range(max(n - _LAST_ROWS, 1), n), 0]):
        summarised = np.arange(n) < row if row > 0 else np.arange(n) > 0
        others = values[:, cases & summarised]
        chance, name = _best_match(values[:, row], others, others, _USUAL, labelled=False)
        if not cases[row] or chance >= _ODD:
            continue
        odd = [cells[row].as_py() for cells in texts if _stands_out(cells, row)]
        if odd or chance < _BARE:
            label = next(filter(None, [*odd, *(each[row].as_py() for each in texts)]), "")
            named = f"is labelled {quoted(label)} and " if label else ""
            cases[row] = False
            yield row, f"{named}holds the {name} of the other rows"


def _texts(columns: Columns) -> list[pa.Array]:
    """The columns that may hold a label, and a frame's index."""
    frame = columns.frame
    places = [place for place, dtype in enumerate(frame.dtypes) if dtype.kind in "OU"]
    found: list[Any] = [frame.iloc[:, place] for place in places[:_MOST_COLUMNS]]
    if frame.index.dtype.kind in "OU":
        found.append(pd.Series(frame.index.to_flat_index()))
    return list(map(as_text, found))


def _labelled(texts: list[pa.Array]) -> dict[str, Integers]:
    """Each word for a summary and its rows, in their order, unless so many make it a group."""
    found: dict[str, Integers] = {}
    for cells in texts:
        distinct = pc.unique(cells)
        labels = distinct.filter(pc.match_substring_regex(distinct, _ANY_LABEL))
        for label in labels[-_MOST_LABELS:]:
            rows = np.flatnonzero(pc.equal(cells, label).fill_null(False))
            if len(rows) <= max(1, len(cells) / 4):
                found.setdefault(label.as_py(), rows)
    return dict(sorted(found.items(), key=lambda item: int(item[1][0])))


def _scopes(row: int, cases: Flags, texts: list[pa.Array]) -> Iterator[Any]:
    """What a labelled row may summarise: all the cases, the block above it, or its own group."""
    yield cases
    if len(above := np.flatnonzero(cases[:row])):
        breaks = np.flatnonzero(np.diff(above) > 1)
        yield above[breaks[-1] + 1 if len(breaks) else 0 :]
    for cells in texts:
        if cells[row].is_valid:
            yield cases & np.asarray(pc.equal(cells, cells[row]).fill_null(False))


def _stands_out(cells: pa.Array, row: int) -> bool:
    """Whether this row alone is blank, or has a label of its own among labels that recur."""
    if not cells[row].is_valid:
        return cells.null_count <= min(_LAST_ROWS, len(cells) / 5)
    alone = pc.sum(pc.equal(cells, cells[row])).as_py() == 1
    digits = pc.match_substring_regex(cells, r"\d")
    unnumbered = not digits[row].as_py() and pc.mean(digits).as_py() > 0.7
    return alone and (unnumbered or 2 * len(pc.unique(cells)) <= len(cells))


def _way_out(columns: Columns, rows: list[int]) -> str:
    them = "it" if len(rows) == 1 else "it and the others like it"
    if columns.reading.format == "frame":
        return (
            f"Drop {them} from the data, or pass skip={list(map(columns.row_label, rows))} to read."
        )
    places = (
        columns.row_label(row) if columns.lines is None else columns.lines[row] for row in rows
    )
    return f"--skip {','.join(map(str, places))} leaves {them} out."


def _place(columns: Columns, row: int) -> str:
    return capitalized(columns.row_place(row))
