"""MATS, which weighs each response by its own variances alone, under three bootstraps."""

from collections.abc import Callable

from waldboot.methods.groups import needs
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.catalogue import Entry
from waldboot.methods.groups.studentized import parametric, rows, wild
from waldboot.methods.groups.studentized.problem import Problem, problem_of
from waldboot.methods.groups.studentized.tiling import Scheme, resampled
from waldboot.methods.reference_laws import RankedLaw
from waldboot.methods.regions import WaldTest

_SOURCE = "Friedrich and Pauly (2018)"


def _entry(name: str, title: str, scheme: Callable[[Problem], Scheme], *more: needs.Need) -> Entry:
    def compute(batch: Batch) -> WaldTest:
        problem = batch.shared(problem_of)
        statistic = problem.mats
        return WaldTest(
            statistic, RankedLaw(1 - batch.alpha, resampled(scheme(problem), batch, name))
        )

    wanted = needs.spread_in_each_group, needs.enough_resamples, *more
    return Entry(name, title, _SOURCE, compute, wanted, general=True)


def _fits_in_memory(outline: needs.Outline) -> str | None:
    if parametric.mats_fits(outline.m, outline.sizes):
        return None
    return f"{outline.m:,} responses in groups this large are too many for its parametric bootstrap"


PARAMETRIC = _entry("mats_parametric", "MATS, parametric", parametric.mats, _fits_in_memory)
ENTRIES = (
    PARAMETRIC,
    _entry("mats_wild", "MATS, wild", wild.mats),
    _entry("mats_nonparametric", "MATS, rows", rows.mats),
)
