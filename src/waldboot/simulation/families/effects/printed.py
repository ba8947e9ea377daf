"""How the tables of `effects` are laid out and described."""

from dataclasses import replace

from waldboot.simulation.families.comparison import printed as comparison

FORM = replace(
    comparison.FORM,
    columns="distribution between within m sizes sigmas correlation effect B",
    legend="A and B are between-subject factors, and T and U within-subject factors; between and "
    f"within count their levels. {comparison.FORM.legend}",
)

DESCRIPTION = replace(
    comparison.DESCRIPTION,
    name="Effects of factors",
    aims="Which tests of a main effect or an interaction keep their level in small cells?",
    data="A group is one combination of the between-subject factors, and its m responses are every "
    f"visit of each measured quantity. {comparison.DESCRIPTION.data}",
    methods="The tests that the commands factorial and repeated give, all on the same data sets.",
    measures="Level and power.",
)
