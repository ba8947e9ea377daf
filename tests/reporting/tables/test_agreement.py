"""The summaries of z and the verdict on a table, against numpy and scipy."""

import numpy as np
import pytest
from scipy import stats

from reports import as_if_simulated
from waldboot.reporting.tables.agreement import Agreement, verdict


def test_the_summary_equals_numpys_and_leaves_out_rates_that_are_certain_on_both_sides(rng):
    table = as_if_simulated("10.1", change=lambda name, value: 0.5)
    entries = list(table.entries())
    z = np.r_[0, 0, -3.5, 3, rng.uniform(-2, 2, len(entries) - 4)]
    for entry, each in zip(entries, z, strict=True):
        entry.z = float(each)
    for certain, entry in enumerate(entries[:2]):
        entry.estimate, entry.printed = certain, str(certain)
    found = Agreement.of([table])
    assert (found.values, found.within, found.largest) == (120, 119, 3.5)
    assert (found.mean, found.sd) == pytest.approx((z[2:].mean(), z[2:].std(ddof=1)))
    assert found.threshold == pytest.approx(stats.norm.isf(0.001 / 120 / 2))


def test_a_verdict_needs_a_hundred_runs():
    assert [verdict(as_if_simulated("10.1", n)) for n in (99, 100)] == ["too few runs", "agrees"]


@pytest.mark.parametrize("printed", [0.002, 0.998])
def test_a_few_events_are_judged_by_scipys_binomial_test(printed):
    """The printed rate is 4 events in 2000 runs, and each event is ours with the chance 1/11."""
    table = as_if_simulated("10.1", runs=200)
    entry, found = next(table.entries()), []
    for events in range(1, 13):
        entry.estimate = events / 200 if printed < 0.5 else 1 - events / 200
        entry.printed, entry.z = str(printed), 9
        chance = stats.binomtest(events, events + 4, 1 / 11, alternative="greater").pvalue
        found.append(verdict(table))
        assert found[-1] == ("agrees" if chance > 0.001 / 240 else "differs")
    assert set(found) == {"agrees", "differs"}
