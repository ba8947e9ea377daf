"""The column labels and sentences that the printed forms of several families share."""

from waldboot.simulation.printing import one_line

REGION_COLUMNS = {"prcv": "prediction_region", "brcv": "bickel_ren"}
REGIONS_LEGEND = "prcv and brcv are the PR and BR tests, by default of means and with C = I"
ONE_WAY_LABELS = {
    "last_unscaled": "cov3_identity",
    "sizes": "n#",
    "sigmas": "sigma#",
    "deltas": "delta#",
}
MEANS_AND_MEDIANS = one_line(
    "rejection", **REGION_COLUMNS, prmedcv="median_prediction_region", brmedcv="median_bickel_ren"
)
MEANS_AND_MEDIANS_LEGEND = (
    f"Each value is a rejection rate: {REGIONS_LEGEND}, and prmedcv and brmedcv the same tests "
    "of coordinatewise medians."
)
LAWS = (
    "the built-in laws of w are normal, 0.6 N(0, I) + 0.4 N(0, 25I), t with 4 degrees of freedom, "
    "and centred lognormal"
)
ONE_WAY = f"Group i is σᵢCw + δᵢ with C = diag(1, √2, …, √m), or the last is left unscaled; {LAWS}."
TWO_SAMPLE = (
    "The groups are Aw + δ and σBw, where neither, both or one of A and B is "
    f"diag(1, √2, …, √m) and the rest is I; {LAWS}."
)
FIVE_TESTS = (
    "The classical test with the pooled covariance, its statistic with a bootstrap cutoff, the "
    "large-sample test with each group's covariance, and the PR and BR tests."
)
LINEAR = (
    "y is Bᵀx + Aw, with standard normal predictors that are new in each run, and A with 1 on its "
    "diagonal and ψ elsewhere. w is normal, 0.75 N(0, I) + 0.25 N(0, 25I), t with 7 degrees of "
    "freedom, or centred lognormal."
)
WITH_LENGTHS = "Coverage, the mean length of an interval, and the mean cutoff of a region."
NOT_REJECTED = "The share of runs in which each test does not reject."
REJECTED = "The share of runs in which each test rejects."
MEDIANS = "The PR and BR tests, of means and of coordinatewise medians."
REGION_NAMES = {"prcv": "PR", "brcv": "BR"}
WITH_MEDIANS = {**REGION_NAMES, "prmedcv": "PR of medians", "brmedcv": "BR of medians"}
