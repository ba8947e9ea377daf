"""The effects of crossed factors, as hypotheses about the mean vectors of independent cells."""

from collections.abc import Collection, Sequence

import numpy as np

from waldboot.methods.groups.hypotheses import Hypothesis, effect_rows

TESTS = (
    "recommended",
    "wald_chi2",
    "wald_parametric",
    "wald_wild",
    "mats_parametric",
    "mats_wild",
    "mats_nonparametric",
    "johansen",
    "anova_type",
)
"""The entries of the catalogue that test any hypothesis, and not only that all means are equal."""


def effect(
    between: Sequence[int], within: Sequence[int], responses: int, involved: Collection[int]
) -> Hypothesis:
    """That there is no main effect, or no interaction, of the `involved` factors.

    `between` and `within` give each factor's number of levels, and `involved` counts through both.
    A subject's columns hold every visit of the first response, then of the second, and so on.
    """
    rows = effect_rows(between, involved)
    if not within:
        return Hypothesis(rows, None, responses)
    repeated = [factor - len(between) for factor in involved if factor >= len(between)]
    columns = np.kron(np.eye(responses), effect_rows(within, repeated))
    return Hypothesis(rows, columns, responses, bool(repeated))
