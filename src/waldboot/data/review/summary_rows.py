"""Finds a row that is no case, but a total, a mean or another summary of the cases.

There are two kinds of evidence: a label such as Total, and numbers that are a statistic of the
other rows. Either draws a warning, and both together a refusal.
"""

import math
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from waldboot.data.account import quoted
from waldboot.data.columns import Columns
from waldboot.errors import InputError
from waldboot.methods.arrays import Array, Integers

_PLAIN = (
    r"(sub-?|grand )?tot(al[se]?|aal|aux|alt)|sums?|summ[ae]|somm[ae]|s[ou]ma|gesamt\pL*|insgesamt"
    r"|razem|celkem|toplam|итого|всего|合計|合计|总计|總計|小計|小计|합계|Σ|∑|means?|averages?|avg"
    r"|mittelwert|durchschnitt|moyenne|promedio|gemiddelde|среднее|平均值?|평균|medians?|variance"
    r"|st(an)?d(ard)?[ ._]*(dev|err|abw)\pL*|stdev|std|écart[- ]type"
)
_DOUBTFUL = r"s\.?d|s\.?e\.?m?|var|min(imum)?|max(imum)?|n|count|all|overall|m[eé]dia|range|\d\d%"
_LABEL = rf"(?i)(^|[^\pL\d])({_PLAIN})($|[^\pL\d])|^({_DOUBTFUL})[.:]?$"
_SURE_LABEL = re.compile(
    r"(?i)\W*((grand|sub|overall|column)[- ]?)?(totals?|sum|mean|average|avg|median|gesamt|summe"
    r"|st(an)?d(ard)?[ ._]*dev\w*)\W*"
)
_STATISTICS: dict[str, Callable[[Array], Any]] = {
    "sum": np.sum,
    "mean": np.mean,
    "standard deviation": lambda x: np.std(x, ddof=1),
    "median": np.median,
    "standard error": lambda x: np.std(x, ddof=1) / math.sqrt(len(x)),
    "population standard deviation": np.std,
    "variance": lambda x: np.var(x, ddof=1),
    "minimum": np.min,
    "maximum": np.max,
    "count": len,
}
_WITHOUT_A_LABEL = list(_STATISTICS)[:3]
_LAST_ROWS = 8  # a block of summaries with no known labels is looked for among these
_MOST_COLUMNS = 12
_MOST_LABELS = 60
_LABELLED_CHANCE, _ODD_CHANCE, _BARE_CHANCE = 1e-2, 2e-3, 1e-5


def suspects(columns: Columns, values: Array, rows: Integers) -> Iterator[str]:
    """A warning about each doubtful row among `rows`, by `values` (numeric columns, all rows)."""
    values, n = values[:_MOST_COLUMNS], len(columns)
    texts = list(_texts(columns))
    labels = _labelled(texts)
    cases = np.ones(n, dtype=bool)
    cases[list(labels)] = False
    used = np.zeros(n, dtype=bool)
    used[rows] = True

    certain, doubts = {}, []
    for row, label in labels.items():
        if not used[row]:
            continue
        name, chance = min(
            (_match(values[:, row], values[:, part], _STATISTICS) for part in _scopes(row, cases)),
            key=lambda match: match[1],
        )
        if chance < _LABELLED_CHANCE:
            certain[row] = f"{quoted(label)}, holds the {name} of other rows"
        elif _SURE_LABEL.fullmatch(label) and not cases[row:].any():
            doubts.append((row, f"is labelled {quoted(label)}"))
    if certain:
        row, cause = next(iter(certain.items()))
        tail = [each for each in labels if used[each] and not cases[min(each, row) : each].any()]
        alike = sorted({*certain, *(each for each in tail if each > row)})
        raise InputError(
            f"{_sentence(columns.row_place(row))}, {cause} and is not a case. "
            f"{_way_out(columns, alike)}"
        )

    for row in {0, *range(max(n - _LAST_ROWS, 0), n)} - set(labels):
        others = cases & ((np.arange(n) < row) if row else (np.arange(n) > 0))
        name, chance = _match(values[:, row], values[:, others], _WITHOUT_A_LABEL)
        if used[row] and chance < _ODD_CHANCE:
            odd = [cells[row].as_py() for cells in texts if _stands_out(cells, row)]
            if odd or chance < _BARE_CHANCE:
                label = next(filter(None, [*odd, *(each[row].as_py() for each in texts)]), "")
                named = f"is labelled {quoted(label)} and " * bool(label)
                doubts.append((row, f"{named}holds the {name} of the other rows"))
    for row, cause in sorted(doubts):
        yield (
            f"{_sentence(columns.row_place(row))} {cause}, but is used as a case. "
            f"{_way_out(columns, [row])}"
        )


def _texts(columns: Columns) -> Iterator[pa.Array]:
    """The columns that may hold a label, and a frame's index."""
    frame = columns.frame
    places = [place for place, dtype in enumerate(frame.dtypes) if dtype.kind in "OU"]
    found: list[Any] = [frame.iloc[:, place] for place in places[:_MOST_COLUMNS]]
    if frame.index.dtype.kind in "OU":
        found.append(pd.Series(frame.index.to_flat_index()))
    for column in found:
        cells = pa.array(column.astype(str), pa.string(), from_pandas=True)
        yield pc.utf8_trim_whitespace(pc.if_else(pa.array(column.isna().to_numpy()), None, cells))


def _labelled(texts: list[pa.Array]) -> dict[int, str]:
    """The rows with a word for a summary, unless so many have it that it names a group."""
    found: dict[int, str] = {}
    for cells in texts:
        distinct = pc.unique(cells)
        for label in distinct.filter(pc.match_substring_regex(distinct, _LABEL))[:_MOST_LABELS]:
            rows = np.flatnonzero(pc.equal(cells, label).fill_null(False))
            if len(rows) <= max(1, len(cells) / 4) and not (np.diff(rows) == 1).any():
                found = dict.fromkeys(rows.tolist(), label.as_py()) | found
    return dict(sorted(found.items())[-_MOST_LABELS:])


def _scopes(row: int, cases: Any) -> Iterator[Any]:
    """What a labelled row may summarise: all the cases, or the block of them above it."""
    yield cases
    above = np.flatnonzero(cases[:row])
    if len(above):
        breaks = np.flatnonzero(np.diff(above) > 1)
        yield above[breaks[-1] + 1 if len(breaks) else 0 :]


def _match(row: Array, others: Array, statistics: Any) -> tuple[str, float]:
    """The statistic that the row agrees with, and roughly the chance that a case would."""
    pairs = [(value, each[~np.isnan(each)]) for value, each in zip(row, others, strict=True)]
    pairs = [(value, each) for value, each in pairs if len(each) > 1 and not np.isnan(value)]
    best = "", 1.0
    for name in statistics:
        chance, misses = 1.0, 0
        for value, each in pairs:
            with np.errstate(all="ignore"):
                error, slack = abs(_STATISTICS[name](each) - value), _rounding(value)
                if not error <= slack * (math.sqrt(len(each)) if name == "sum" else 1):
                    misses += 1
                    if 3 * misses > len(pairs):
                        break
                else:
                    chance *= _chance(value, max(error, slack), each)
        if 3 * misses <= len(pairs) and (found := chance * 30**misses) < best[1]:
            best = name, found
    return best


def _rounding(value: float) -> float:
    """Half a unit of the last digit."""
    exponent = Decimal(f"{value:.10g}").as_tuple().exponent
    return 0.5001 * 10.0 ** int(exponent)


def _chance(value: float, slack: float, others: Array) -> float:
    """That a case lies this near the value. A value that cases take is no evidence."""
    spread = float(np.std(others))
    if (others == value).any() or not spread > 0:
        return 1.0
    beyond = max(others.min() - value, value - others.max(), 0) / spread
    return min(1.0, slack / spread / (1 + beyond) ** 3)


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


def _sentence(words: str) -> str:
    return words[0].upper() + words[1:]
