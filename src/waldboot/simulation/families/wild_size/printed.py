"""How the tables of `wild_size` are laid out and described."""

from waldboot.methods.wild.procedures import PROCEDURES
from waldboot.simulation.printing import Description, Form

_WILD_COLUMNS = ("theta", "k", "q", "case", "equal05", "equal10", "worst05", "worst10")

FORM = Form(
    "n",
    lambda cell: [
        ({"procedure": code}, {name: f"{code}_{name}" for name in _WILD_COLUMNS})
        for code in PROCEDURES
    ],
    legend="theta is the least ϑ found; its design has k coefficients and q restrictions, and "
    "case attains it. equal05 and equal10 are null rejection rates there at the levels 0.05 "
    "and 0.1, with equal variances. worst05 and worst10 are the highest such rates as the "
    "variance concentrates on that case. A run is one design for each k and q.",
)

DESCRIPTION = Description(
    "Wild bootstrap size",
    "Which wild bootstrap tests have size one on some design?",
    "A constant and k − 1 lognormal predictors, of which the last q are tested, for each k "
    "and q. The errors are normal, and one case has 1/n, 0.9, 0.99, 0.999 or 0.9999 of their "
    "variance.",
    "12 statistics by 80 bootstrap schemes, with all 2ⁿ multiplier vectors for n ≤ 12, and "
    "otherwise a fixed sample of 10n − 1.",
    "The least ϑ, and the null rejection rates at the design that gives it.",
)
