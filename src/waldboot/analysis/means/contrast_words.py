"""What is said of a family of contrasts: what it is, what it shows, and how it was tested."""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from waldboot.analysis.means.contrasts import FamilyResult
from waldboot.analysis.means.family import Contrast, Family
from waldboot.analysis.result.answers import confidence, p_in_a_sentence
from waldboot.analysis.result.findings import Findings
from waldboot.analysis.result.rounding import interval_digits, rounded
from waldboot.presentation.wording import listed

_MOST_NAMED = 3  # in the line of `pairwise`
_MOST_REPORTED = 6  # in the results sentence
_ROUNDING = 1e-12  # standard errors
_Row = dict[Hashable, Any]


def answer_line(
    family: Family, compared: list[FamilyResult], findings: Findings, overall: bool | None
) -> str:
    """`overall` is the decision of the test that asks the same question, if one does."""
    heading = "Pairs" if family.only_pairwise else "Contrasts"
    if not compared:
        return f"{heading}: They cannot be compared, since {findings.not_run['max_t']}."
    rows = compared[0].table
    shown = rows[rows["reject"]]
    said = [] if family.only_pairwise else [_family(family, len(rows))]
    said.append(_tally(family, len(shown), len(rows), findings.alpha))
    if overall is not None and overall != rows["reject"].any():
        said.append("The overall test weighs the data in another way, and so can disagree.")
    if family.only_pairwise:
        if len(shown) > _MOST_NAMED:
            said.append("These are the clearest.")
        said += [_gap(*each) for each in _with_contrasts(family, clearest(shown, _MOST_NAMED))]
    return f"{heading}: {' '.join(said)}"


def citation(family: Family, compared: FamilyResult) -> str:
    """The sentence for a methods section."""
    if family.only_pairwise:
        return f"We compared all pairs of groups by {compared.citation}."
    sided = "" if family.alternative == "two-sided" else "one-sided "
    said = f"We estimated {_described(family)}, with {sided}{compared.citation}"
    if len(compared.table) > 1:
        said += f", as one family of {len(compared.table):,} contrasts"
    if family.of_equivalence:
        return f"{said}, and tested for {_claim(family)} by two one-sided tests."
    return f"{said}." if family.margin is None else f"{said}, and tested for {_claim(family)}."


def results(family: Family, table: pd.DataFrame, alpha: float, location: str) -> list[str]:
    """The sentences for a results section, with each contrast's size, direction and interval."""
    rows, said = table, []
    if len(table) > _MOST_REPORTED:
        shown = table[table["reject"]]
        rows = shown if len(shown) else clearest(table, 1)
        rows = clearest(rows, _MOST_REPORTED).sort_index()
        count = f"{len(shown):,}" if len(shown) else "none"
        which = "they follow" if len(rows) == len(shown) else "the clearest follow"
        if len(rows) == 1:
            which = "it follows" if len(shown) else "the clearest follows"
        said.append(f"Of {len(table):,} contrasts, {count} showed {_claim(family)}, and {which}.")
    clauses: dict[str, list[str]] = {}
    for number, (contrast, row) in enumerate(_with_contrasts(family, rows)):
        opening = f"At {row['by']}, the" if family.by else "The"
        subject = f"{opening} {location} of {row['response']}"
        evidence = _evidence(family, row, alpha, several=len(table) > 1, first=number == 0)
        clauses.setdefault(subject, []).append(f"{_size(family, contrast, row)} ({evidence})")
    return said + [f"{subject} {listed(found)}." for subject, found in clauses.items()]


def level_of(factor: str, level: str) -> str:
    """A level that is no word, such as 6 or B, follows its factor's name."""
    if sum(map(str.isalpha, level)) > 1:
        return level
    return f"{factor} {level}" if len(factor) > 2 else f"{factor} = {level}"


def clearest(rows: pd.DataFrame, count: int) -> pd.DataFrame:
    """By their p-values, and among equal ones by |t|."""
    t = (rows["estimate"] / rows["se"]).abs()
    return rows.iloc[np.lexsort([-t, rows["p_value"]])[:count]]


def _described(family: Family) -> str:
    said = listed(dict.fromkeys(each.kind for each in family.contrasts))
    if family.by:
        said += f", at each level of {listed(each.name for each in family.by)}"
    if family.averaged:
        said += (
            f", averaged with equal weights over {listed(each.name for each in family.averaged)}"
        )
    if (m := len(family.layout.responses)) > 1:
        said += f", on each of the {m:,} responses"
    return said


def _family(family: Family, count: int) -> str:
    if count == 1:
        return f"The family has one member: {_described(family)}."
    return f"The family has {count:,} members, adjusted together: {_described(family)}."


def _claim(family: Family) -> str:
    """What a rejection shows."""
    side = "above" if family.alternative == "greater" else "below"
    if family.margin is None:
        return "a difference" if family.alternative == "two-sided" else f"a difference {side} zero"
    margin = f"{family.margin[0]:.15g}" if len(set(family.margin)) == 1 else None
    if family.of_equivalence:
        return f"equivalence within {f'±{margin}' if margin else 'the margins'}"
    sign = "-" if side == "above" else ""
    bound = f"{sign}{margin}" if margin else "its margin"
    return f"non-inferiority, with a difference {side} {bound}"


def _tally(family: Family, shown: int, count: int, alpha: float) -> str:
    level, claim = confidence(family.error_of_intervals(alpha)), _claim(family)
    if count == 1:
        if family.only_pairwise and not shown:
            return f"The {level} interval shows no difference."
        return f"The {level} interval {'shows' if shown else 'does not show'} {claim}."
    some = f"{shown:,} of the {count:,}" if shown else f"none of the {count:,}"
    if shown == count:
        some = "both" if count == 2 else f"all {count:,}"
    together = f"With {level} confidence in all the intervals together"
    return f"{together}, {some} {'show' if shown > 1 else 'shows'} {claim}."


def _with_contrasts(family: Family, rows: pd.DataFrame) -> Iterator[tuple[Contrast, _Row]]:
    """An estimate that is zero but for rounding has no direction, and becomes zero."""
    zero = rows["estimate"].abs() <= _ROUNDING * rows["se"]
    records = rows.assign(estimate=rows["estimate"].mask(zero, 0.0)).to_dict("records")
    return zip(map(family.contrast_in, rows.index), records, strict=True)


def _gap(contrast: Contrast, row: _Row) -> str:
    digits = interval_digits(row["lower"], row["upper"], 3)
    sizes = sorted(abs(row[each]) for each in ("estimate", "lower", "upper"))
    least, size, most = (rounded(each, digits) for each in sizes)
    higher, lower = sorted(contrast.weights, key=lambda x: -contrast.weights[x] * row["estimate"])
    return (
        f"The mean of {row['response']} is higher in {higher} than in {lower}, by "
        f"{size} ({least} to {most})."
    )


def _size(family: Family, contrast: Contrast, row: _Row) -> str:
    """What follows "The mean of y"."""
    digits, up = interval_digits(row["lower"], row["upper"], 3), row["estimate"] > 0
    size = rounded(abs(row["estimate"]), digits)
    if not row["estimate"]:
        return f"gave the contrast {contrast.name} the value zero"
    if contrast.per:
        return f"{'rose' if up else 'fell'} by {size} per {contrast.per}"
    if contrast.pair:
        level, minus = (level_of(family.factor.name, each) for each in contrast.pair)
        return f"was {size} {'higher' if up else 'lower'} for {level} than for {minus}"
    if not family.layout.factors:
        return f"was {size} {'above' if up else 'below'} its null value"
    return f"gave the contrast {contrast.name} a {'positive' if up else 'negative'} value"


def _evidence(family: Family, row: _Row, alpha: float, several: bool, first: bool) -> str:
    """The signed estimate, its interval and its p-value. The `first` says what they are."""
    digits = interval_digits(row["lower"], row["upper"], 3)
    margin = family.margin_of(row["response"])
    estimate, lower, upper = (
        rounded(row[each], digits, np.copysign(margin, row[each]))
        for each in ("estimate", "lower", "upper")
    )
    ends = {"greater": f"{lower} or more", "less": f"{upper} or less"}
    interval = ends.get(family.alternative, f"{lower} to {upper}")
    p_value = p_in_a_sentence(row["p_value"], alpha)
    if first:
        kind = confidence(family.error_of_intervals(alpha))
        if family.alternative != "two-sided":
            kind += " one-sided"
        if several:
            kind, p_value = f"{kind} simultaneous", f"adjusted {p_value}"
        estimate, interval = f"estimate {estimate}", f"{kind} confidence interval {interval}"
    if margin:
        claim = "equivalence" if family.of_equivalence else "non-inferiority"
        shown = "shown" if row["reject"] else "not shown"
        p_value = f"{claim} {shown} at a margin of {margin:.15g}, {p_value}"
    return f"{estimate}, {interval}; {p_value}"
