"""The statistics that a row may hold in place of a case: their names, and whether it holds them."""

import math
import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from waldboot.methods.arrays import Array


class Statistic(NamedTuple):
    """`words` may be part of a label, but `signs` must be all of it."""

    compute: Callable[[Array], Any]
    words: str
    signs: str


_TOTAL = (
    "(sub-?)?tot(al[se]?|aal|aux|alt)|gesamt[a-z]*|insgesamt|razem|celkem|toplam|итого|всего|合計"
    "|合计|总计|總計|小計|小计|합계|overall"
)
_SD = "st(an)?d(ard)?[ ._]*(dev|abw)[a-z]*|stdev|std|écart[- ]type"
STATISTICS = {
    "sum": Statistic(np.sum, f"{_TOTAL}|sums?|summ[ae]|somm[ae]|s[ou]ma", "all|Σ|∑"),
    "mean": Statistic(
        np.mean,
        f"{_TOTAL}|means?|averages?|avg|mittelwert|durchschnitt|moyenne|promedio|gemiddelde|среднее"
        "|平均值?|평균",
        "all|m|m[eé]dia|ave|Ø",
    ),
    "standard deviation": Statistic(lambda x: np.std(x, ddof=1), _SD, r"s\.?d|s"),
    "population standard deviation": Statistic(np.std, _SD, r"s\.?d|σ"),
    "median": Statistic(np.median, "median[aes]?", "mdn|50%"),
    "standard error": Statistic(
        lambda x: np.std(x, ddof=1) / math.sqrt(len(x)),
        "st(an)?d(ard)?[ ._]*err[a-z]*",
        r"s\.?e\.?m?",
    ),
    "variance": Statistic(lambda x: np.var(x, ddof=1), "variance", "var"),
    "minimum": Statistic(np.min, "minimum", "min"),
    "maximum": Statistic(np.max, "maximum", "max"),
    "count": Statistic(len, "count", "n"),
}
USUAL = ("sum", "mean", "standard deviation")
_WORDS = "|".join(each.words for each in STATISTICS.values())
_SIGNS = "|".join(each.signs for each in STATISTICS.values())
_PLAIN_LABEL = re.compile(rf"(?i)\W*((grand|overall|column)[- ])?({_WORDS})\W*")
_MISS = 30  # the factor by which a column that disagrees weakens the evidence


def _label(words: str, signs: str) -> str:
    return rf"(?i)(^|[^a-z0-9])({words})($|[^a-z0-9])|^({signs})[.:]?$"


ANY_LABEL = _label(_WORDS, _SIGNS)


def named_by(label: str) -> list[str]:
    return [name for name, each in STATISTICS.items() if re.search(_label(*each[1:]), label)]


def is_plain(label: str) -> bool:
    """Whether it is only a word such as Total, which a case would hardly be called."""
    return bool(_PLAIN_LABEL.fullmatch(label))


def match(
    row: Array, others: Array, cases: Array, names: Iterable[str], labelled: bool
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
                error, slack = abs(STATISTICS[name].compute(each) - value), _rounding(value)
                if error <= slack * (math.sqrt(len(each)) if name == "sum" else 1):
                    chance *= _chance(value, max(error, slack), usual, labelled)
                elif 3 * (misses := misses + 1) > len(columns):
                    break
        else:
            best = min(best, (chance * _MISS**misses, name))
    return best


def _rounding(value: float) -> float:
    """Half a unit of the last digit."""
    exponent = Decimal(f"{value:.10g}").as_tuple().exponent
    return 0.5001 * 10.0 ** int(exponent)


def _chance(value: float, slack: float, others: Array, labelled: bool) -> float:
    """That a case lies this near the value. Alone, a value that cases take is no evidence."""
    spread, equal = float(np.std(others)), float((others == value).mean())
    if not spread > 0 or (equal and not labelled):
        return 1.0
    beyond = max(others.min() - value, value - others.max(), 0) / spread
    return min(1.0, max(equal, slack / spread / (1 + beyond) ** 3))
