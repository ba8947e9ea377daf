"""What a file says about a column's values. It is used, or named when an analysis takes them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.presentation.wording import counted, listed

SHEET_ERROR = r"#[^#\s]+[!?]|#N/?[AVD]|Err:\d+"  # such as #VALUE!, in any language
_NON_ANSWER = re.compile(
    r"(do ?n.?t|do not|does ?n.?t|does not|did not|can.?t|cannot|can not) (know|say|apply|answer"
    r"|remember|recall|choose|tell|respond)|\bnot (applicable|asked|answered|stated|sure|known"
    r"|available|ascertained|recorded|reported|measured|assessed|done|in universe)"
    r"|\bno (answer|response|opinion|data|reply|information)|prefer not|rather not|refus|^declined"
    r"|unknown|unsure|missing|inapplicable|\binap\b|invalid|skipped|non.?response"
    r"|^(dk|na|n/a|n\.a\.|dk/na|dk/ref|iap|niu|k\.? ?a\.?|ns/nc|nsp)$"
    r"|weiss nicht|keine angabe|verweigert|ne sai[st] pas"
    r"|sans réponse|no sabe|no contesta|não sabe|non s[ao]$|weet niet|geen antwoord|vet (ikke|inte)"
)


@dataclass(frozen=True)
class Declared:
    """Of one column.

    Attributes
    ----------
    labels
        The value labels, by their codes.
    codes
        The numbers behind a column that is read as its labels.
    unreadable, cure
        What the column holds, if no analysis can use that, and what to do about it.
    note, warning
        What an analysis that uses the column has to say of it, to follow "The column 'x'".
    """

    labels: Mapping[Any, str] = field(default_factory=dict)
    codes: Array | None = None
    unreadable: str = ""
    cure: str = ""
    note: str = ""
    warning: str = ""

    def refusal(self, name: str) -> str:
        return f"The column '{name}' holds {self.unreadable}. {self.cure}."


def non_answers(name: str, labels: Mapping[Any, str], values: Array) -> Iterator[str]:
    """A warning if some `values` have a label such as "Don't know", or lie off the scale."""
    distinct = np.unique(values)
    found = [
        code
        for code in distinct.tolist()
        if code in labels
        and (_NON_ANSWER.search(labels[code].casefold()) or _lies_apart(code, distinct, labels))
    ]
    if found:
        count = counted(int(np.isin(values, found).sum()), "row")
        yield (
            f"The column '{name}' has {described({code: labels[code] for code in found})} in "
            f"{count}, and that is used as a number. If it is no measurement, pass "
            f"{' '.join(f'--missing={code:.12g}' for code in found)}, or name the label."
        )


def _lies_apart(code: float, distinct: Array, labels: Mapping[Any, str]) -> bool:
    """As 8 and 9 do beside a scale from 1 to 5, whose codes step by one."""
    known = np.union1d(distinct, [each for each in labels if not isinstance(each, str)])
    runs = np.split(known, np.flatnonzero(np.diff(known) != 1) + 1)
    scale = max(runs, key=len)
    labelled = all(each in labels for run in runs if run is not scale for each in run)
    return labelled and len(scale) > max(2, len(known) / 2) and code not in scale


def described(labels: Mapping[Any, str]) -> str:
    return listed((f"{as_code(code)} ('{label}')" for code, label in labels.items()), 12)


def as_code(code: object) -> str:
    return f"{code:.15g}" if isinstance(code, float) else str(code)
