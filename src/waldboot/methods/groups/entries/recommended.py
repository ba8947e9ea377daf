"""The one test that waldboot recommends."""

from dataclasses import dataclass

from waldboot.methods.groups import needs
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.catalogue import Entry
from waldboot.methods.groups.studentized import rows
from waldboot.methods.groups.studentized.problem import problem_of
from waldboot.methods.groups.studentized.tiling import resampled
from waldboot.methods.reference_laws import RankedLaw
from waldboot.methods.regions import WaldTest


@dataclass(frozen=True)
class Explanation:
    """The `test` as a noun phrase, `why` as a sentence, and the `sources` to cite."""

    test: str
    why: str
    sources: str


def explain(design: needs.Design) -> Explanation:
    return Explanation(
        "the MATS statistic with resampled rows",
        "It allows for unequal spreads and for skewness.",
        "Friedrich and Pauly 2018",
    )


def recommended(batch: Batch) -> WaldTest:
    problem = batch.shared(problem_of)
    null = resampled(rows.mats(problem), batch, "recommended")
    return WaldTest(problem.mats, RankedLaw(1 - batch.alpha, null))


_NEEDS = needs.spread_in_each_group, needs.enough_resamples
ENTRIES = (Entry("recommended", "Recommended", "waldboot", recommended, _NEEDS),)
