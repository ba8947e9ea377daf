"""The tests of a textbook, which assume that the groups have one covariance matrix."""

from waldboot.methods import criteria
from waldboot.methods.groups import needs, wald
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.catalogue import Entry
from waldboot.methods.regions import WaldTest


def classical(batch: Batch) -> WaldTest:
    """By default Hotelling's exact law for one or two groups, and g·F(g, n − p) for more."""
    groups, df = batch.means, batch.conventions.classical_df
    if df is None and len(groups.sizes) <= 2:
        return batch.on_chosen_scale(wald.hotelling_test(groups, batch.alpha))
    df = df or sum(groups.sizes) - len(groups.sizes)
    return batch.on_chosen_scale(wald.classical_test(groups, batch.alpha, df))


def _criterion(name: str, title: str, source: str, *more: needs.Need) -> Entry:
    def compute(batch: Batch) -> WaldTest:
        return criteria.textbook_test(name, batch.roots, batch.alpha)

    return Entry(name, title, source, compute, (needs.several_groups, needs.pooled_inverse, *more))


def _trace_has_a_law(outline: needs.Outline) -> str | None:
    residual_df = sum(outline.sizes) - outline.groups
    enough = criteria.trace_df(outline.m, outline.groups - 1, residual_df) > 0
    return None if enough else "so few rows leave its F law no degrees of freedom"


CRITERION_ENTRIES = (
    _criterion("pillai", "Pillai", "Pillai (1955)"),
    _criterion("wilks", "Wilks", "Wilks (1932)"),
    _criterion(
        "hotelling_lawley", "Hotelling–Lawley", "Lawley (1938); Hotelling (1951)", _trace_has_a_law
    ),
    _criterion("roy", "Roy", "Roy (1953)"),
)
ENTRIES = (
    Entry("classical", "Classical", "Hotelling (1931)", classical, [needs.pooled_inverse]),
    *CRITERION_ENTRIES,
)
