"""How the tables of `mlm_tests` are laid out and described."""

from waldboot.simulation.designs.phrases import LINEAR, REJECTED
from waldboot.simulation.printing import Description, Form

_MLM_ROWS = {
    "F_1": "first",
    "F_2": "second",
    "F_pm1": "next_to_last",
    "F_p": "last",
    "F_M": "slopes",
}

FORM = Form(
    "distribution n m p null_true",
    [
        (
            {"test": test},
            {label: f"{criterion}_{rows}_rejection" for label, rows in _MLM_ROWS.items()},
        )
        for test, criterion in (
            ("W", "wilks"),
            ("P", "pillai"),
            ("HL", "hotelling_lawley"),
            ("R", "roy"),
        )
    ],
    legend="Each value is a rejection rate. W, P, HL and R are the Wilks, Pillai, "
    "Hotelling–Lawley and Roy tests. F_1 to F_p test the first two and last two rows of B, and "
    "F_M all rows but the constant's.",
)

DESCRIPTION = Description(
    "Multivariate regression tests",
    "How large must n be for F approximations to the four classical criteria to hold?",
    LINEAR,
    "The Wilks, Pillai, Hotelling–Lawley and Roy tests, of one row of B and of all slopes.",
    REJECTED,
    {"W": "Wilks", "P": "Pillai", "HL": "Hotelling–Lawley", "R": "Roy"},
    method_column="test",
)
