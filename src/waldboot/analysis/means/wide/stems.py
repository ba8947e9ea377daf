"""The visits of the stems that a formula names, as "y ~ group*time" does of y_1 and y_2."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from waldboot.analysis.means.formula import Formula
from waldboot.analysis.means.wide.derived import sift
from waldboot.analysis.means.wide.names import (
    SEPARATORS,
    Visit,
    Visits,
    Within,
    all_visits,
    by_visit,
    crossing_warnings,
    factors_of,
    is_visit_word,
    split,
    visit_of,
)
from waldboot.data.columns import Columns, words
from waldboot.errors import InputError
from waldboot.presentation.wording import listed, suggestion


def by_stems(columns: Columns, formula: Formula, within: Within, others: Sequence[str]) -> Visits:
    """`others` are the table's columns that have no other use."""
    shared = share_out(formula.measured, others, within)
    found = {stem: _Stem(stem, columns, within, endings) for stem, endings in shared.items()}
    for stem in found.values():
        stem.choose()
    factors = factors_of(within, [visit for stem in found.values() for visit in stem.visits])
    ordered = {name: by_visit(stem.visits, factors, name) for name, stem in found.items()}
    sides = [
        _at_visit(side, visit, ordered, formula)
        for side in formula.sides
        for visit in range(len(all_visits(factors)))
    ]
    seen = {name for stem in found.values() for name in stem.endings}
    left_out, warnings = dict[str, str](), list[str]()
    for stem in found.values():
        stem.leave_out_lookalikes([name for name in others if name not in seen])
        left_out |= stem.left_out
        warnings += stem.warnings
    if len(found) == 1 and not any(within.values()):
        [[first, *_]], level = ordered.values(), factors[0].levels[0]
        warnings += crossing_warnings(factors, first.removesuffix(level))
    return Visits(factors, formula.responses, replace(formula, sides=sides), left_out, warnings)


def share_out(
    stems: Sequence[str], names: Sequence[str], within: Within
) -> dict[str, dict[str, str]]:
    """For each stem, the names that go on from it, with their endings. The longest stem wins."""
    rests: dict[str, dict[str, str]] = {stem: {} for stem in stems}
    for name in names:
        for stem in sorted(stems, key=len, reverse=True):
            rest = name[len(stem) :]
            if name.casefold().startswith(stem.casefold()) and _goes_on(stem, rest, within):
                rests[stem][name] = rest
                break
    return {stem: _endings(each) for stem, each in rests.items()}


def _goes_on(stem: str, rest: str, within: Within) -> bool:
    """As y does in y_a, y2, y0.5 and yPost, but not in yield."""
    if not rest.strip(SEPARATORS) or (stem[-1].isdigit() and rest[0].isdigit()):
        return False
    levels = {level.casefold() for given in within.values() for level in given}
    if rest[0] in SEPARATORS or rest.casefold() in levels:
        return True
    if number := re.match(r"[−+]?\d+(\.\d+)?[^\W\d_]*", rest):
        return number[0] == rest or len(within) > 1
    said = words(rest)
    numbered = len(said) == 2 and said[1].isdigit() and rest[0].isupper() and stem[-1].islower()
    return rest[0].isalpha() and (numbered or all(map(is_visit_word, said)))


def _endings(rests: Mapping[str, str]) -> dict[str, str]:
    """Without the separators before them, unless the last is a number's sign or point."""
    bare = any(rest[0].isdigit() for rest in rests.values())
    found = {}
    for name, rest in rests.items():
        ending = rest.lstrip(SEPARATORS)
        lead = rest.removesuffix(ending)
        mark = re.search(r"(?<=.)-$|(?<=[_ :])\.$", lead) or (bare and re.fullmatch("-", lead))
        found[name] = mark[0] + ending if mark and ending[0].isdigit() else ending
    return found


@dataclass
class _Stem:
    """One stem's columns, with the `endings` of their names, and what becomes of each."""

    name: str
    columns: Columns
    within: Within
    endings: dict[str, str]
    visits: dict[Visit, str] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def choose(self) -> None:
        factor, guessed = next(iter(self.within)), not all(self.within.values())
        self._take_bare_name()
        unsplit = [name for name, each in self.endings.items() if not split(each, len(self.within))]
        if len(self.endings) - len(unsplit) > 1:
            for name in unsplit:
                self._leave_out(name, f"it has no level of each of {listed(self.within)}", guessed)
        if guessed:
            reasons, doubts = sift(self.columns, self._kept(), factor)
            self.warnings += doubts
            for name, reason in reasons.items():
                self._leave_out(name, reason, warn=self.columns.has_numbers(name))
        for name, ending in (kept := self._kept()).items():
            if not (visit := self._among_levels(visit_of(name, ending, self.within))):
                self._leave_out(name, "it is not among the levels that were given", warn=False)
            elif (other := self.visits.setdefault(visit, name)) != name:
                raise InputError(
                    f"The columns '{other}' and '{name}' name the same visit. Rename one, or list "
                    "the visits' columns on the left of the formula."
                )
        if len(self.visits) < 2 and (guessed or len(kept) < 2):
            hint = suggestion(factor, self.columns.names)
            long = f"There is no column '{factor}', as the long form needs. {hint} Nor are there"
            raise InputError(
                f"{'There are no' if factor in self.columns else long} columns such as "
                f"'{self.name}_1' and '{self.name}_2' for the wide form. If the visits have other "
                f"names, list their columns, as in 'before + after ~ {factor}'."
            )

    def leave_out_lookalikes(self, names: Sequence[str]) -> None:
        """Those that hold the stem in some other way, as pre_y and yChange do."""
        stem, guessed = f" {' '.join(words(self.name))} ", not all(self.within.values())
        for name in names:
            before, held, after = f" {' '.join(words(name))} ".partition(stem)
            if held or (len(self.name) > 2 and name.casefold().startswith(self.name.casefold())):
                may_be_one = bool(held) and all(map(is_visit_word, f"{before} {after}".split()))
                warn = guessed and may_be_one and self.columns.has_numbers(name)
                self._leave_out(name, f"its name is not '{self.name}' and then a visit", warn)

    def _kept(self) -> dict[str, str]:
        return {name: each for name, each in self.endings.items() if name not in self.left_out}

    def _take_bare_name(self) -> None:
        """R and pandas make mass, mass.1 and mass.2 of three columns that are all headed mass."""
        copies = [f"{self.name}.{number + 1}" for number in range(len(self.endings))]
        [(factor, given), *others] = self.within.items()
        if others or not copies or set(copies) != set(self.endings):
            return
        if self.name not in self.columns:
            return
        if not given:
            self.warnings.append(
                f"The column '{self.name}' is taken as the visit 0, before '{copies[0]}', since R "
                "and pandas number the copies of a name in that way. To leave it out, give the "
                f"levels, as in --within {factor}={','.join(self.endings.values())}."
            )
        self.endings = {self.name: "0", **self.endings}

    def _among_levels(self, visit: Visit) -> Visit | None:
        """The visit as the given levels spell it, which may be in another letter case."""
        found = []
        for level, given in zip(visit, self.within.values(), strict=True):
            alike = [each for each in given if each.casefold() == level.casefold()]
            if given and not alike:
                return None
            found.append(alike[0] if len(alike) == 1 else level)
        return tuple(found)

    def _leave_out(self, name: str, reason: str, warn: bool) -> None:
        self.left_out[name] = reason
        if warn:
            self.warnings.append(
                f"The visits of '{self.name}' leave out the column '{name}', since {reason}. If it "
                "is one of them, list all their columns on the left of the formula."
            )


def _at_visit(side: str, visit: int, by_stem: Mapping[str, list[str]], formula: Formula) -> str:
    """An expression in stems, as one in the columns of a visit."""
    encoded = formula.expressions
    return re.sub(
        r"\bv\d+\b", lambda stem: encoded.placeholder(by_stem[encoded.decode(stem[0])][visit]), side
    )
