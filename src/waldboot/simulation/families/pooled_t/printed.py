"""How the tables of `pooled_t` are laid out and described."""

from waldboot.simulation.printing import Description, Form, one_line

FORM = Form(
    "n1 n2 B var1 var2",
    one_line(
        "coverage",
        pcov="pooled",
        bpcov="bootstrap_pooled",
        mpcov="modified_pooled",
        wcov="welch",
        shcov="shorth",
        prcov="prediction_region",
        brcov="bickel_ren",
    ),
    legend="Each value is the coverage of an interval: pcov pooled, bpcov bootstrap pooled, "
    "mpcov modified pooled, wcov Welch, shcov shorth, prcov PR and brcov BR.",
)

DESCRIPTION = Description(
    "Two-sample intervals",
    "Which intervals for a difference of means keep their coverage when the variances differ?",
    "Two normal samples with one mean.",
    "The pooled, bootstrap pooled, modified pooled, Welch, shorth, PR and BR intervals.",
    "Coverage.",
    {
        "pcov": "pooled",
        "bpcov": "bootstrap pooled",
        "mpcov": "modified pooled",
        "wcov": "Welch",
        "shcov": "shorth",
        "prcov": "PR",
        "brcov": "BR",
    },
)
