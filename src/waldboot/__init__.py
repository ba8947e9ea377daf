"""Wald type tests with bootstrap cutoffs, after Rajapaksha and Olive, for data of your own.

The names are loaded on first use, so that a simulation job does not pay for importing pandas.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.1.0"
__all__ = [
    "BootstrapResult",
    "GroupResult",
    "HypothesisTest",
    "RegressionResult",
    "Result",
    "anova",
    "bootstrap",
    "manova",
    "one_sample",
    "regress",
    "two_sample",
]

if TYPE_CHECKING:
    from waldboot.analysis.public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'waldboot' has no attribute '{name}'")
        return getattr(importlib.import_module("waldboot.analysis.public"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
