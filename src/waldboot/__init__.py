"""Wald type tests with bootstrap cutoffs, after Rajapaksha and Olive, for data of your own.

The names are loaded on first use, so that a simulation job does not pay for importing pandas.
"""

# ruff: noqa: F403, F405

import importlib
from typing import TYPE_CHECKING

__version__ = "0.3.0"
__all__ = [
    "BootstrapResult",
    "CorrelationResult",
    "DesignResult",
    "GroupResult",
    "HypothesisTest",
    "InputError",
    "MlmResult",
    "PowerResult",
    "Reading",
    "RegressionResult",
    "Replay",
    "Result",
    "SelectionResult",
    "Table",
    "WaldbootWarning",
    "WildResult",
    "anova",
    "bootstrap",
    "correlation",
    "factorial",
    "manova",
    "mlm",
    "one_sample",
    "power",
    "read",
    "regress",
    "repeated",
    "replay",
    "runs",
    "select",
    "two_sample",
    "wild_test",
]
# These load the whole workflow, which an analysis does without. `_public` has all the others.
_OF_STORED_RUNS = ("Replay", "replay", "runs")

if TYPE_CHECKING:
    from waldboot._public import *
    from waldboot.audit.inspection import Replay, replay, runs
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'waldboot' has no attribute '{name}'")
        module = "waldboot.audit.inspection" if name in _OF_STORED_RUNS else "waldboot._public"
        return getattr(importlib.import_module(module), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
