"""`cluster` in the tests of means, against the same analyses of means that pandas took."""

import numpy as np
import pandas as pd
import pytest

import waldboot
from waldboot import InputError

QUICK = {"n_resamples": 199, "rng": 1}
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def mice(rng):
    """Twelve cages of two to four mice, with each mouse weighed in three weeks."""
    cage = np.repeat(np.arange(12), np.resize([2, 3, 4], 12))
    mice = pd.DataFrame({"cage": cage, "diet": np.where(cage < 6, "fat", "lean")})
    mice = mice.assign(mouse=np.arange(36), age=rng.normal(size=36))
    long = mice.merge(pd.DataFrame({"week": [1, 2, 3]}), how="cross")
    return long.assign(mass=rng.lognormal(size=108)).sample(frac=1, random_state=1)


def p_values(tests):
    return {name: pytest.approx(test.p_value) for name, test in tests.items()}


@pytest.mark.parametrize("covariates", [None, "age"])
def test_groups_are_those_of_the_clusters_means(mice, covariates):
    means = mice.assign(y=np.log(mice["mass"])).groupby(["cage", "diet"], as_index=False).mean()
    asked = {"covariates": covariates, **QUICK}
    ours = waldboot.anova(mice, "diet", "log(mass)", cluster="cage", **asked)
    theirs = waldboot.anova(means, "diet", "y", **asked)
    assert {name: test.p_value for name, test in ours.tests.items()} == p_values(theirs.tests)
    assert (ours.n, ours.clusters, ours.sizes) == (108, 12, {"fat": 6, "lean": 6})
    assert "The 108 rows form 12 clusters of 'cage', with 6 to 12 in each." in " ".join(ours.notes)


def test_one_sample_and_crossed_factors_take_clusters_too(mice):
    means = mice.groupby(["cage", "diet"], as_index=False)["mass"].mean()
    one = waldboot.one_sample(mice[["cage", "mass"]], cluster="cage", **QUICK)
    assert one.estimates["estimate"].item() == pytest.approx(means["mass"].mean())
    crossed = waldboot.factorial(
        mice[["cage", "diet", "mass"]], "mass ~ .", cluster="cage", **QUICK
    )
    np.testing.assert_allclose(crossed.estimates["sd"], means.groupby("diet")["mass"].std())


@pytest.mark.parametrize("subject", ["mouse", None, "cage", "wide"])
def test_repeated_measures_are_averaged_for_each_visit(mice, subject):
    means = mice.groupby(["cage", "diet", "week"], as_index=False).mean()
    asked = {"formula": "mass ~ diet*week", "within": "week", "covariates": "age", **QUICK}
    theirs = waldboot.repeated(means.round(12), subject="cage", **asked)
    if subject == "wide":
        wide = mice.pivot(index=["cage", "diet", "age"], columns="week", values="mass")
        mice, subject = wide.add_prefix("mass_").reset_index(), None
    ours = waldboot.repeated(mice, subject=subject, cluster="cage", **asked)
    pd.testing.assert_frame_equal(ours.effects, theirs.effects)
    pd.testing.assert_frame_equal(ours.estimates, theirs.estimates)
    assert (ours.n, ours.clusters) == (len(mice), 12)


def test_a_cluster_in_two_groups_is_refused_and_both_ways_out_work(mice):
    mice["cage"] %= 6
    with pytest.raises(InputError, match=r"is in two groups.*5 other clusters") as refused:
        waldboot.anova(mice, "diet", "mass", cluster="cage")
    assert "--cluster cage,diet" in str(refused.value)
    assert waldboot.anova(mice, "diet", "mass", cluster="cage,diet", **QUICK).clusters == 12
    assert "--within diet --cluster cage" in str(refused.value)
    assert waldboot.repeated(mice, "mass ~ diet", within="diet", cluster="cage").clusters == 6


def test_a_row_without_a_cluster_is_left_out(mice):
    mice["cage"] = mice["cage"].mask(mice.index == 0)
    result = waldboot.anova(mice, "diet", "mass", cluster="cage", **QUICK)
    assert (result.n, result.dropped) == (107, 1)


def test_clusters_that_cannot_be_analysed_are_refused(mice):
    with pytest.raises(InputError, match="Group 'fat' has only 1 cluster"):
        waldboot.anova(mice[mice["cage"] > 4], "diet", "mass", cluster="cage")
    with pytest.raises(InputError, match="name the clusters and be a factor"):
        waldboot.anova(mice, "diet", "mass", cluster="diet")
    renumbered = mice.assign(mouse=mice["mouse"] % 4)
    with pytest.raises(InputError, match=r"'cage' changes within a subject.*--subject mouse,cage"):
        waldboot.repeated(renumbered, "mass ~ week", within="week", subject="mouse", cluster="cage")


def test_a_covariate_whose_means_differ_by_rounding_alone_is_constant(mice):
    mice["dose"] = 0.1 * mice["week"]
    with pytest.raises(InputError, match="'dose' is constant in the clusters"):
        waldboot.anova(mice, "diet", "mass", cluster="cage", covariates="dose")
