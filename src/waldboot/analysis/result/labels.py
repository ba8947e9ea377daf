"""The words that people read for the names that programs use."""

import re

from waldboot.methods.groups import catalogue
from waldboot.presentation.wording import capitalized

_WORDS = {
    "prediction_region": "PR",
    "bickel_ren": "BR",
    "hotelling_lawley": "Hotelling–Lawley",
    "hotelling": "Hotelling's T²",
    "welch": "Welch",
    "fisher": "Fisher's exact",
    "wilks": "Wilks",
    "pillai": "Pillai",
    "roy": "Roy",
    "manova": "MANOVA",
    "dd_plot": "DD plot",
    "max_t": "Max-t",
    "_greater": ", greater",
    "_less": ", less",
    "games_howell": "Games–Howell",
    "student_t": "Student's t",
    "_": " ",
}
_TITLES = {
    "n": "Rows used",
    "dropped": "Rows dropped",
    "n_resamples": "Resamples",
    "sizes": "Groups",
    "sizes_mcse": "SE of the sizes",
    "mcse": "SE",
    "reference": "Reference group",
    "covariance_test": "Box's M",
    "pairwise": "Pairwise differences",
    "levels": "Actual levels",
    "singular_resamples": "Redrawn as singular",
    "r_squared": "R²",
    "residual_sd": "Residual SD",
    "cp": "Cp",
    "p_value": "p-value",
    "theta": "ϑ",
    "theta_se": "SE of ϑ",
    "theta_row": "Row that attains ϑ",
    "p_value_se": "SE of the p-value",
    "worst_case_rate": "Worst-case rate",
    "worst_case_se": "SE of that rate",
    "worst_case_variances": "Worst-case variances",
}
HEADINGS = {
    "reject": "decision",
    "p_value": "p-value",
    "f_value": "F",
    "se": "SE",
    "mcse": "SE",
    "sd": "SD",
    "standardized": "d",
    "standardized_lower": "d lower",
    "standardized_upper": "d upper",
    "actual_level": "actual level",
    "adjusted_to": "adjusted to",
    "full_cutoff": "full cutoff",
    "rows_outside": "rows outside",
    "theta": "ϑ",
    "theta_se": "SE",
    "theta_row": "row",
    **{f"se_hc{number}": f"HC{number}" for number in range(5)},
}


def label(name: str) -> str:
    """Of a test or a method."""
    if name in catalogue.entries():
        return catalogue.find(name).title
    return capitalized(re.sub("|".join(_WORDS), lambda word: _WORDS[word[0]], name))


def heading(name: str) -> str:
    """Of a fact or a table."""
    return _TITLES.get(name) or capitalized(name.replace("_", " "))
