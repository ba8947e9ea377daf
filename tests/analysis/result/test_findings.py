import numpy as np
import pytest
from data_sets import groups, linear

import waldboot
from waldboot.analysis.means import batches
from waldboot.analysis.result.findings import CannotRun, Findings

ANALYSES = {
    "manova": lambda **options: waldboot.manova(groups(), "g", **options),
    "anova": lambda **options: waldboot.anova(groups(), "g", "x", **options),
    "one_sample": lambda **options: waldboot.one_sample(groups(), **options),
    "regress": lambda **options: waldboot.regress(linear(), "y ~ a", **options),
    "select": lambda **options: waldboot.select(linear(), "y ~ a + b", **options),
    "correlation": lambda **options: waldboot.correlation(groups(), **options),
    "wild_test": lambda **options: waldboot.wild_test(linear(20), "y ~ a", **options),
    "bootstrap": lambda **options: waldboot.bootstrap(groups()["x"].to_numpy(), np.mean, **options),
}


@pytest.mark.parametrize("name", ANALYSES)
def test_an_alpha_below_the_least_p_value_is_warned_of_with_the_resamples_it_needs(name):
    with pytest.warns(waldboot.WaldbootWarning) as raised:
        ANALYSES[name](alpha=0.005, n_resamples=198, rng=1)
    assert any("0.005 needs at least 199 resamples" in str(each.message) for each in raised)
    assert {each.filename for each in raised} == {__file__}
    enough = ANALYSES[name](alpha=0.005, n_resamples=199, rng=1)
    assert not any("alpha of" in warning for warning in enough.warnings)


@pytest.mark.parametrize("name", ANALYSES)
def test_an_alpha_that_floating_point_loses_is_refused_and_the_least_one_runs(name):
    with pytest.raises(waldboot.InputError, match="alpha must be at least 1e-15"):
        ANALYSES[name](alpha=1e-17)
    assert ANALYSES[name](alpha=1e-15, n_resamples=50, rng=1).alpha == 1e-15


def test_only_a_stated_reason_makes_a_test_not_run():
    def fail(error):
        raise error

    findings = Findings(0.05, 10, 0, waldboot.Reading())
    findings.attempt("first", lambda: fail(CannotRun("too few rows")))
    assert findings.not_run == {"first": "too few rows"}
    with pytest.raises(ValueError, match="a bug"):
        findings.attempt("second", lambda: fail(ValueError("a bug")))


@pytest.mark.parametrize("runs", [2, 99])
def test_too_few_runs_never_show_that_a_level_holds(runs):
    result = waldboot.anova(groups(), "g", "x", check_level=True, level_runs=runs, rng=1)
    assert "too few runs" in set(result.levels["verdict"]) <= {"too few runs", "liberal"}


def test_float32_for_very_many_responses_changes_only_the_rounding(monkeypatch):
    samples = list(np.random.default_rng(1).lognormal(size=(3, 8, 1200)))
    single = waldboot.manova(samples, n_resamples=100, rng=1).tests["recommended"]
    monkeypatch.setattr(batches, "_MOST_IN_FLOAT64", 10_000)
    double = waldboot.manova(samples, n_resamples=100, rng=1).tests["recommended"]
    assert (single.statistic, single.p_value) == (double.statistic, double.p_value)
    assert 0 < abs(single.cutoff / double.cutoff - 1) < 1e-5


def test_rotating_very_many_responses_changes_no_test(monkeypatch):
    samples = list(np.random.default_rng(1).standard_normal((3, 8, 1200)))
    rotated = waldboot.manova(samples, n_resamples=100, rng=1).tests
    monkeypatch.setattr(batches, "_MANY_RESPONSES", 10_000)
    for name, test in waldboot.manova(samples, n_resamples=100, rng=1).tests.items():
        ours = rotated[name]
        assert (ours.statistic, ours.cutoff) == pytest.approx((test.statistic, test.cutoff), 1e-10)
        assert ours.p_value == test.p_value
