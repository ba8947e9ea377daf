"""The tests with covariates against R's sandwich, statsmodels and a literal bootstrap."""

import json

import numpy as np
import pytest
import statsmodels.formula.api as smf
from rivals import FOLDER, assert_near, batch_of, frame
from statsmodels.multivariate.manova import MANOVA

from waldboot.methods.arrays import SingularError
from waldboot.methods.groups.ancova import ENTRIES
from waldboot.methods.groups.hypotheses import effect
from waldboot.methods.groups.max_t import max_t

R = json.loads((FOLDER / "follow_up.json").read_text())["covariate_y3"]
DATA = frame("oneway").sort_values("group", kind="stable")


def cells(columns, data=DATA, by="group"):
    return [part[columns].to_numpy().T for _, part in data.groupby(by)]


def run(name, responses, resamples=199):
    return ENTRIES[name].compute(batch_of(cells(responses), resamples, covariates=cells(["y3"])))


def test_the_wald_statistics_are_those_of_sandwich():
    assert run("wald_chi2", ["y1"]).statistic == pytest.approx(R["wald"])
    assert run("mats_wild", ["y1"]).statistic == pytest.approx(R["wald"])
    assert run("wald_chi2", ["y1", "y2"]).statistic == pytest.approx(R["wald_of_y1_and_y2"])


def test_the_classical_tests_are_those_of_statsmodels():
    theirs = MANOVA.from_formula("y1 + y2 ~ group + y3", DATA).mv_test().results["group"]["stat"]
    for name, row in {"wilks": "Wilks' lambda", "pillai": "Pillai's trace"}.items():
        assert run(name, ["y1", "y2"]).p_value == pytest.approx(theirs.loc[row, "Pr > F"])
    data = frame("factorial")
    table = smf.ols("y1 ~ C(A, Sum)*C(B, Sum) + y2", data).fit().wald_test_terms(scalar=True).table
    samples, covariates = (cells([name], data, ["A", "B"]) for name in ("y1", "y2"))
    batch = batch_of(samples, covariates=covariates, hypothesis=effect([2, 3], [], 1, [1]))
    ours = ENTRIES["classical"].compute(batch)
    assert [ours.statistic, ours.p_value] == pytest.approx(list(table.loc["C(B, Sum)"][:2]))


def test_the_p_values_are_those_of_literal_refits(rng):
    x = smf.ols("y1 ~ group + y3", DATA).exog
    inverse, count = np.linalg.pinv(x), 4000
    hat, weights = x @ inverse, inverse[1:3]

    def fitted(y):
        errors = (y - y @ hat) / np.sqrt(1 - np.diag(hat))
        estimates = y @ weights.T
        covariances = np.einsum("an,bn,...n->...ab", weights, weights, errors**2)
        best = np.linalg.solve(covariances, estimates[..., None])[..., 0]
        return np.vecdot(best, estimates), errors, best @ weights

    walds, errors, best = fitted(DATA[["y1", "y2"]].to_numpy().T)
    skewness = ((best * errors) ** 3).sum(axis=1) / walds**1.5
    statistic = np.linalg.norm(walds / (1 - 2 * skewness).clip(1, 1.5) ** 2)
    groups = list(DATA.reset_index().groupby("group").indices.values())
    centred = np.hstack([errors[:, at] - errors[:, at].mean(1, keepdims=True) for at in groups])
    drawn = np.hstack([rng.choice(at, (count, len(at))) for at in groups])
    by_rows = fitted(centred[:, drawn])[0]
    by_signs = fitted(errors[:, None] * rng.choice([-1, 1], drawn.shape))[0]

    ours = run("recommended", ["y1", "y2"], count)
    theirs = max((np.linalg.norm(each, axis=0) >= statistic).mean() for each in (by_rows, by_signs))
    assert ours.statistic == pytest.approx(statistic)
    assert_near(ours.p_value, theirs, count, count)
    theirs = (by_signs.sum(axis=0) >= walds.sum()).mean()
    assert_near(run("mats_wild", ["y1", "y2"], count).p_value, theirs, count, count)


@pytest.mark.parametrize("fewest", [3, 10])
def test_for_two_groups_the_recommended_test_is_the_max_t_of_their_difference(rng, fewest):
    samples = [rng.exponential(size=(1, n)) + shift for n, shift in [(fewest, 0), (15, 0.7)]]
    batch = batch_of(samples, 9999, covariates=[rng.normal(size=x.shape) for x in samples])
    test, contrast = ENTRIES["recommended"].compute(batch), max_t(batch, np.array([[[1.0], [-1]]]))
    assert test.statistic == pytest.approx(contrast.test().statistic ** 2)
    assert_near(test.p_value, contrast.p_value().item(), 9999, 9999)


def test_a_row_of_leverage_one_has_no_variance(rng):
    samples = [rng.normal(size=(1, 8)) for _ in range(2)]
    batch = batch_of(samples, covariates=[np.eye(1, 8), np.zeros((1, 8))])
    with pytest.raises(SingularError, match="leverage 1"):
        ENTRIES["recommended"].compute(batch)
