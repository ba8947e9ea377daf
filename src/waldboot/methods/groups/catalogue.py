"""The group tests by name, for the commands, the level check and the simulations alike.

The entries are found in the modules of `entries`, which nothing imports by name. So a cell depends
on the tests that it runs, and editing or adding another never simulates it again.
"""

import importlib
import pkgutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.needs import Need, Outline
from waldboot.methods.regions import WaldTest
from waldboot.presentation.wording import suggestion

# The released defaults. Cells and outputs depend on their order, and a new entry joins none.
RELEASED = (
    "modified",
    "welch",
    "modified_welch",
    "rank",
    "classical",
    "pillai",
    "wilks",
    "hotelling_lawley",
    "roy",
    "mats_parametric",
    "mats_wild",
    "mats_nonparametric",
    "large_sample",
    "bootstrap_cutoff",
    "prediction_region",
    "bickel_ren",
    "recommended",
    "anova_type",
    "chen_qin",
    "srivastava_katayama_kano",
    "normal_reference",
    "wald_chi2",
    "wald_parametric",
    "wald_wild",
    "johansen",
    "krishnamoorthy_yu",
)
"""What the family `comparison` compares."""

RELEASED_GENERAL = (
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
"""What tests an effect of crossed factors, in the commands and in the family `effects`."""

F_TESTS = (
    "classical",
    "bootstrap_cutoff",
    "modified",
    "welch",
    "modified_welch",
    "rank",
    "large_sample",
)
"""The seven of Chapter 6 of Rajapaksha (2021), in its order."""

_ENTRIES = "waldboot.methods.groups.entries"


@dataclass(frozen=True)
class Entry:
    """One test that groups have equal locations.

    Attributes
    ----------
    name, title, source
        What programs call it, what people read, and who proposed it.
    compute
        Gives its statistic, cutoff and p-value for each data set of a batch.
    needs
        What it asks of the data.
    general
        Whether it tests any `Hypothesis`, and not only that the groups have equal locations.
    follows_choices
        Whether it takes the chosen location and dispersion. The other tests compare means.
    in_squared_units
        Whether its statistic grows with the square of the responses' common unit.
    """

    name: str
    title: str
    source: str
    compute: Callable[[Batch], WaldTest]
    needs: Sequence[Need] = ()
    general: bool = False
    follows_choices: bool = False
    in_squared_units: bool = False

    def obstacle(self, outline: Outline) -> str | None:
        """Why the test cannot run on such data, or None if it can."""
        return next(filter(None, (need(outline) for need in self.needs)), None)


class UnknownTestError(ValueError):
    """No test has the name that was asked for."""


@cache
def entries() -> dict[str, Entry]:
    """The released ones in their order, and then any others."""
    found = pkgutil.iter_modules(importlib.import_module(_ENTRIES).__path__)
    modules = (importlib.import_module(f"{_ENTRIES}.{each.name}") for each in found)
    by_name = {entry.name: entry for module in modules for entry in module.ENTRIES}
    return {name: by_name[name] for name in RELEASED} | by_name


def general_tests() -> list[str]:
    """The entries that take any hypothesis, with the released ones first."""
    general = (name for name, entry in entries().items() if entry.general)
    return list(dict.fromkeys([*RELEASED_GENERAL, *general]))


def find(name: str) -> Entry:
    if name not in entries():
        raise UnknownTestError(f"There is no test '{name}'. {suggestion(name, entries())}".strip())
    return entries()[name]
