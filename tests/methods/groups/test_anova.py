import math

import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.oneway import anova_oneway

from waldboot.methods.groups.contrasts import Groups
from waldboot.methods.groups.entries import anova


@pytest.fixture(params=[(6, 11), (5, 9, 14, 30)])
def samples(rng, request):
    return [(1 + i) * rng.exponential(size=(4, 1, n)) for i, n in enumerate(request.param)]


def one_run(samples, run):
    return [sample[run, 0] for sample in samples]


@pytest.mark.parametrize("whole_df", [False, True])
@pytest.mark.parametrize(
    ("test", "name"), [(anova.welch_test, "unequal"), (anova.modified_test, "bf")]
)
def test_welch_and_brown_forsythe_equal_statsmodels(samples, test, name, whole_df):
    found = test(Groups(samples), 0.05, whole_df=whole_df)
    for run in range(4):
        expected = anova_oneway(one_run(samples, run), use_var=name)
        df = math.ceil(expected.df_denom) if whole_df else expected.df_denom
        assert found.statistic[run] == pytest.approx(expected.statistic)
        assert found.cutoff[run] == pytest.approx(stats.f.ppf(0.95, len(samples) - 1, df))


@pytest.mark.parametrize("as_printed", [False, True])
def test_modified_welch_has_welchs_statistic_and_the_literal_degrees_of_freedom(
    samples, as_printed
):
    found = anova.modified_welch_test(Groups(samples), 0.05, whole_df=True, as_printed=as_printed)
    for run in range(4):
        groups = one_run(samples, run)
        v = [x.var(ddof=1) / len(x) for x in groups]
        numerator = sum(each**2 for each in v) if as_printed else sum(v) ** 2
        f = numerator / sum(each**2 / (len(x) - 1) for each, x in zip(v, groups, strict=True))
        assert found.statistic[run] == pytest.approx(anova_oneway(groups).statistic)
        assert found.cutoff[run] == pytest.approx(stats.f.ppf(0.95, len(groups) - 1, math.ceil(f)))


@pytest.mark.parametrize("decimals", [0, 12])
def test_rank_test_equals_scipy_anova_on_scipy_ranks_with_and_without_ties(samples, decimals):
    samples = [sample.round(decimals) for sample in samples]
    found, sizes = anova.rank_test(Groups(samples), 0.05), [s.shape[-1] for s in samples]
    for run in range(4):
        ranks = np.split(
            stats.rankdata(np.concatenate(one_run(samples, run))), np.cumsum(sizes)[:-1]
        )
        assert found.statistic[run] == pytest.approx(stats.f_oneway(*ranks).statistic)
    assert found.cutoff == pytest.approx(stats.f.ppf(0.95, len(sizes) - 1, sum(sizes) - len(sizes)))


def test_unsuitable_groups_are_refused(rng):
    with pytest.raises(ZeroDivisionError, match="variance above zero"):
        anova.welch_test(Groups([np.ones((1, 5)), rng.normal(size=(1, 5))]), 0.05, whole_df=True)
    with pytest.raises(ValueError, match="one variable"):
        anova.rank_test(Groups(list(rng.normal(size=(3, 2, 9)))), 0.05)
