"""How the tables of `wild_worst_case` are laid out and described."""

from waldboot.methods.wild.procedures import PROCEDURES
from waldboot.simulation.families.wild_size.designs import ALPHAS
from waldboot.simulation.families.wild_worst_case.cell import AT_BOTH_LEVELS, AT_EACH_LEVEL
from waldboot.simulation.printing import Description, Form

_COLUMNS = (*AT_BOTH_LEVELS, *(name + digits for digits in ALPHAS for name in AT_EACH_LEVEL))

FORM = Form(
    "n",
    lambda cell: [
        (
            {"procedure": code, "same_as": PROCEDURES[code].representative.code},
            {name: f"{code}_{name}" for name in _COLUMNS},
        )
        for code in cell.codes
    ],
    unprinted=("designs", "procedures"),
    legend="Procedures with one value of same_as make the same test. least_theta is the least ϑ "
    "met in either step. replaced counts the designs of Step 1 that were set aside because the "
    "rejection rates did not confirm their ϑ; the one that stayed has k coefficients and q "
    "restrictions. The other columns end in 05 or 10, for the levels 0.05 and 0.1. searched is 1 "
    "if the second search was needed, rate is the null rejection rate in the worst case, theta is "
    "the ϑ of its design, and passes is 1 if the procedure passes the check. A run is one "
    "distinct procedure at one level.",
)

DESCRIPTION = Description(
    "Wild bootstrap worst case",
    "Which wild bootstrap tests never reject a true null at three times their level?",
    "The designs of the search for a small ϑ, and new ones with the k and q of the worst. The "
    "errors are normal, with variances chosen to make the test reject.",
    "12 statistics by 80 bootstrap schemes, with all 2ⁿ multiplier vectors for n ≤ 12, and "
    "otherwise a sample of 10n − 1 for each new design.",
    "The null rejection rate at the worst design and variances found, and that design's ϑ.",
)
