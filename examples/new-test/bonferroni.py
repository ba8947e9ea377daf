"""A new test: Welch's t for each response and pair of groups, with Bonferroni's correction."""

from itertools import combinations

import numpy as np
from scipy import stats


def bonferroni_welch(groups, resampler):
    pairs = combinations(groups, 2)  # each group has shape (runs, responses, rows)
    p = np.hstack([stats.ttest_ind(x, y, axis=-1, equal_var=False).pvalue for x, y in pairs])
    return np.minimum(1, p.shape[1] * p.min(axis=1))


TESTS = {"bonferroni_welch": bonferroni_welch}
TABLE_HEADERS = {"bonferroni_welch": "Bonferroni–Welch"}  # its name in tables and reports
