"""Dates and times written as text: telling them from labels, and counting their days."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from waldboot.methods.arrays import Array

# With the Unicode class of letters, each use of a pattern would take milliseconds to compile it.
_LETTER = r"(?-i:[A-Za-zÀ-ÖØ-öø-\x{1fff}\x{3041}-\x{d7a3}])"
_MONTH = (
    r"(jan|ene|feb|f[eé]v|m[aä]r|mrz|a[pvb]r|ma[yi]|ju[nli]|aug|ao[uû]|ago|sep|o[ck]t|nov"
    rf"|d[eéi][cz]){_LETTER}*\.?"
)
_DAY = r"\d{1,2}(st|nd|rd|th|\.)?"
_CLOCK = r"\d{1,3}:\d\d(:\d\d)?([.,]\d+)?( ?[ap]\.?m\.?)?( ?(z|utc|gmt|[-+]\d\d:?\d\d))?"
_DATES = (
    r"\d{4}[-/.]\d{1,2}[-/.]\d{1,2}",
    r"\d{1,2}[-/]\d{1,2}[-/](\d{4}|\d\d)|\d{1,2}\. ?\d{1,2}\. ?(\d{4}|\d\d)",
    r"(19|20)\d\d[-/](0[1-9]|1[0-2])|(0?[1-9]|1[0-2])[-/](19|20)\d\d",
    r"(19|20)\d\d[- ]?(q[1-4]|w\d\d)|q[1-4][- /](19|20)\d\d",
    rf"{_DAY}[-/ ]?(de )?{_MONTH}(,?[-/ ]?(de )?(\d{{4}}|\d\d))?",
    rf"{_MONTH}[-/ ]({_DAY},?[-/ ])?(\d{{4}}|\d\d)|\d{{4}}[-/ ]{_MONTH}([-/ ]{_DAY})?",
    r"\d{4}[年년] ?\d{1,2}[月월]( ?\d{1,2}[日일])?",
)
_DATE = rf"(?i)^({_LETTER}+day,? |{_LETTER}{{3}}, )?({'|'.join(_DATES)})((t|,? ){_CLOCK})?$"
_TIME = (
    rf"(?i)^(-?(\d+ days?,? \+?)?{_CLOCK}|\d{{1,2}} ?[ap]m|\d+h\d\d|pt(\d+(\.\d+)?[hms])+"
    r"|(\d+(\.\d+)? ?(h|hr|m|min|s|sec|'|\") ?){2,})$"
)
_EITHER = r"\d..|.\d.|..\d"  # three characters with a digit, which most labels lack
_SHARE = 0.8  # of a column's values, since a few may be words such as "unknown"


def kind(cells: pa.Array) -> str | None:
    """Whether the cells are "dates" or "times"."""

    def mostly(pattern: str) -> bool:
        return bool((pc.mean(pc.match_substring_regex(cells, pattern)).as_py() or 0) >= _SHARE)

    if not mostly(_EITHER):
        return None
    return "dates" if mostly(_DATE) else "times" if mostly(_TIME) else None


def readings_in_days(cells: pa.Array) -> list[Array]:
    """Days since 1970, for each order of day and month that suits all the cells and differs."""
    text = pd.Series(cells.to_pylist(), dtype=object)
    found: list[Array] = []
    for form in _forms(text.dropna()):
        moments = pd.to_datetime(text, format=form, errors="coerce", utc=True)
        if moments.isna().equals(text.isna()):
            days = (moments - pd.Timestamp(0, tz="UTC")) / pd.Timedelta(days=1)
            if not any(days.equals(pd.Series(other)) for other in found):
                found.append(days.to_numpy())
    return found


def _forms(text: "pd.Series[str]") -> list[str]:
    if text.str.match(r"\d{4}-\d\d|\d{8}$").all():
        return ["ISO8601"]
    years, clocks = ("%Y", "%y"), ("", " %H:%M", " %H:%M:%S")
    dates = ["%Y/%m/%d", "%Y.%m.%d", "%Y-%m-%d", "%b %d, %Y", "%B %d, %Y", "%d %B %Y", "%d%b%Y"]
    dates += [f"%d{mark}%b{mark}{year}" for mark in " -" for year in years]
    dates += [f"%d{mark}%m{mark}{year}" for mark in "/-." for year in years]
    dates += [f"%m{mark}%d{mark}{year}" for mark in "/-" for year in years]
    return [date + clock for date in dates for clock in clocks]
